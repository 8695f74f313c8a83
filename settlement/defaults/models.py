import datetime
from decimal import Decimal

from django.db import models

from iso_core.cases.models import Case
from iso_core.db import PeriodField
from iso_core.money import ZERO


class DebtFigures(dict[str, str | None]):
    """A debt's figures, as the API gives them. A list of facts shows only its number."""

    def __str__(self) -> str:
        return str(self["item"])


class PaymentDefault(Case):
    """A debtor's debts that were not paid by close of business on their due dates.

    `item` is the first of its `debts`. The charges are their totals, as raised so far.
    """

    item = models.OneToOneField(
        "ledger.OpenItem", models.PROTECT, related_name="default", verbose_name="statement or invoice"
    )
    interest = models.DecimalField("interest charged", max_digits=16, decimal_places=2, default=0)
    late_charge = models.DecimalField(max_digits=16, decimal_places=2, default=0)
    charged_date = models.DateField("interest charged up to", null=True)
    has_suspended = models.BooleanField("registration suspended", default=False)
    suspension_undone = models.BooleanField(
        default=False, db_default=False, help_text="It was lifted because the debt seemed to have been paid on time."
    )
    levied = models.DecimalField("shared among participants", max_digits=16, decimal_places=2, null=True)
    recovered = models.DecimalField("recovered since", max_digits=16, decimal_places=2, null=True)

    shown = (
        "item",
        "due_on",
        "outstanding",
        "interest",
        "late_charge",
        "charged_date",
        "has_suspended",
        "levied",
        "recovered",
        "written_off",
        "debts_listed",
    )
    prefetched = ("organisation__participant", "item", "debts__item", "drawings__payment")

    @property
    def due_on(self) -> str:
        return str(self.item.due_date)

    @property
    def outstanding(self) -> Decimal:
        """What is still to be paid under it. That is nothing once another default has taken over its debts."""
        if self.debts.all() or hasattr(self.item, "defaulted"):
            return sum((debt.item.outstanding for debt in self.debts.all()), ZERO)
        return self.item.outstanding

    @property
    def written_off(self) -> Decimal:
        """What is written off, and has not been recovered since."""
        return sum((debt.written_off for debt in self.debts.all()), ZERO)

    @property
    def has_unneeded_cash(self) -> bool:
        """Whether some of the cash collateral that was drawn has turned out to pay nothing."""
        drawn = [each.payment for each in self.drawings.all()]
        return any(payment.kind == "collateral" and payment.unapplied > 0 for payment in drawn)

    @property
    def debts_listed(self) -> list[dict[str, str | None]]:
        """Each debt, with its own interest and late charge."""
        return [debt.figures() for debt in self.debts.all()]


class DefaultedDebt(models.Model):
    """One debt of a default, with what has been charged and decided for it."""

    class Status(models.TextChoices):
        UNPAID = "unpaid"
        LATE = "late", "Paid late"
        ON_TIME = "on_time", "Paid on time"
        WRITTEN_OFF = "written_off", "Written off"

    case = models.ForeignKey(PaymentDefault, models.PROTECT, related_name="debts")
    item = models.OneToOneField("ledger.OpenItem", models.PROTECT, related_name="defaulted")
    is_charges = models.BooleanField(default=False, help_text="An invoice of the default's charges, which bears none.")
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.UNPAID)
    last_allocation = models.BigIntegerField(default=0, help_text="The ID of the newest that its figures allow for.")
    interest = models.DecimalField(max_digits=16, decimal_places=2, default=ZERO)
    late_charge = models.DecimalField(max_digits=16, decimal_places=2, default=ZERO)
    charged_date = models.DateField(null=True)
    levied = models.DecimalField(max_digits=16, decimal_places=2, null=True)
    recovered = models.DecimalField(max_digits=16, decimal_places=2, null=True)
    levied_date = models.DateField(null=True)
    last_payment_before_levy = models.BigIntegerField(default=0, help_text="Its ID, which orders that day's payments.")
    accelerated_date = models.DateField(null=True, help_text="When staff accelerated the settlement date for it.")
    accelerated_from = PeriodField(null=True)
    accelerated_day = models.PositiveSmallIntegerField(null=True)
    acceleration = models.OneToOneField("ledger.Acceleration", models.SET_NULL, null=True, related_name="+")
    write_off_date = models.DateField(null=True)
    write_off_approved = models.DecimalField(max_digits=16, decimal_places=2, default=ZERO)
    earlier_write_offs = models.JSONField(default=list, help_text="The date and approved amount of each, as text.")
    written_off = models.DecimalField(max_digits=16, decimal_places=2, default=ZERO, help_text="And not recovered.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.item)

    @property
    def write_offs(self) -> list[tuple[datetime.date, Decimal]]:
        """The day of each write-off that stands, oldest first, with all that had been approved by then."""
        earlier = [(datetime.date.fromisoformat(day), Decimal(amount)) for day, amount in self.earlier_write_offs]
        return [*earlier, (self.write_off_date, self.write_off_approved)] if self.write_off_date else []

    def figures(self) -> DebtFigures:
        """Return its figures as text."""
        own = ("status", "interest", "late_charge", "charged_date", "levied", "recovered", "written_off")
        values = {"item": self.item} | {
            name: getattr(self.item, name) for name in ("due_date", "amount", "outstanding")
        }
        values |= {name: getattr(self, name) for name in own}
        return DebtFigures({name: None if value is None else str(value) for name, value in values.items()})


class CollectionCost(models.Model):
    """Costs that staff charged (103.7(4)). They are withdrawn for as long as nothing was in default on their date."""

    case = models.ForeignKey(PaymentDefault, models.PROTECT, related_name="costs")
    date = models.DateField()
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    description = models.CharField(max_length=300)
    is_withdrawn = models.BooleanField(default=False)
    items = models.ManyToManyField("statements.PendingItem", related_name="+")  # they charge it, or withdraw it

    def __str__(self) -> str:
        return self.description


class DebtCharge(models.Model):
    """Which debt a pending item of interest, or a late charge, is on."""

    item = models.OneToOneField("statements.PendingItem", models.CASCADE, related_name="+")
    debt = models.ForeignKey("ledger.OpenItem", models.PROTECT, related_name="+")
    last_date = models.DateField(help_text="The last day of interest. For a late charge, it is the due date.")
    running_total = models.DecimalField(
        max_digits=20, decimal_places=2, help_text="All that had been raised on the debt under the item's code."
    )

    def __str__(self) -> str:
        return str(self.item)


class Drawing(models.Model):
    """Money that was drawn from a security, under a default or else as a `Realisation`."""

    case = models.ForeignKey(PaymentDefault, models.PROTECT, null=True, related_name="drawings")
    demand = models.OneToOneField(
        "credit.SecurityDemand", models.PROTECT, null=True, related_name="+", help_text="The demand to replace it."
    )
    security = models.ForeignKey("credit.Security", models.PROTECT, related_name="+")
    payment = models.OneToOneField("ledger.Payment", models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.payment)


class Realisation(Case):
    """The ISO's notice that it has realised security on a ground other than a missed payment."""

    class Ground(models.TextChoices):
        INSOLVENCY = "insolvency", "Insolvency (103.7(5)(b))"
        DEMAND = "demand", "A missed demand (103.3(11))"
        STANDING = "standing", "Suspension or termination of the registration (201.1(8)(2))"

    ground = models.CharField(max_length=10, choices=Ground.choices)
    under = models.ForeignKey(Case, models.PROTECT, related_name="+", verbose_name="realised under")
    drawing = models.OneToOneField(Drawing, models.PROTECT, related_name="realisation")
    exposure = models.DecimalField("owed then, billed or not", max_digits=20, decimal_places=2)

    shown = ("ground", "under", "drawn_on", "exposure", "amount", "receipt", "left_on_the_account")
    prefetched = ("under", "drawing__payment", "drawing__security")

    @property
    def drawn_on(self) -> str:
        """The number of the security that was drawn on."""
        return self.drawing.security.number

    @property
    def amount(self) -> Decimal:
        """What was drawn."""
        return self.drawing.payment.amount

    @property
    def receipt(self) -> str:
        """The reference of the money in the ledger, and whether it has been voided or returned."""
        payment = self.drawing.payment
        return payment.reference if payment.status == "standing" else f"{payment}, {payment.status}"

    @property
    def left_on_the_account(self) -> Decimal:
        """What has paid nothing yet, and waits for the statements to come."""
        return self.drawing.payment.unapplied


class LevyShare(models.Model):
    """A participant's part of a default charge. What is `recovered` for it is refunded once it has paid.

    `items` are all the charges, refunds and corrections raised for it, and `charge` is the first.
    """

    default = models.ForeignKey(PaymentDefault, models.PROTECT, related_name="shares")
    participant = models.ForeignKey("participants.Participant", models.PROTECT, related_name="+")
    debt = models.ForeignKey(DefaultedDebt, models.PROTECT, null=True, related_name="shares")
    charge = models.OneToOneField("statements.PendingItem", models.PROTECT, null=True, related_name="+")
    items = models.ManyToManyField("statements.PendingItem", related_name="+")
    amount = models.DecimalField(max_digits=16, decimal_places=2, default=ZERO)
    recovered = models.DecimalField(max_digits=16, decimal_places=2, default=0)
    refunded = models.DecimalField(max_digits=16, decimal_places=2, default=0)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="refunds_follow_recovery", condition=models.Q(refunded__lte=models.F("recovered"))
            )
        ]

    def __str__(self) -> str:
        return f"{self.participant}'s share of {self.default}"

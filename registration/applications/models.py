from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.functional import classproperty

from iso_core.accounts.roles import Role, role_names
from iso_core.cases.models import Case
from iso_core.money import ZERO
from registration.applications import hooks
from registration.applications.rules import ACTIVITIES, ASSET_CHOICES, CRITERIA, agent_reading

# The details that an application or an update copies onto its organisation.
DETAILS = ("name", "address", "contact_name", "contact_email", "contact_phone", "gst_number", "gst_exempt")
# It copies these too, unless it leaves them out.
BILLING_DETAILS = ("billing_email", "billing_copies")
REVIEW_GROUNDS = [*CRITERIA, ("fee", "The participation fee is unpaid (201.1(12))")]


class Details(models.Model):
    name = models.CharField("legal name", max_length=200, blank=True)
    address = models.TextField(blank=True)
    contact_name = models.CharField(max_length=200, blank=True)
    contact_email = models.EmailField("contact's e-mail address", blank=True)
    contact_phone = models.CharField("contact's telephone", max_length=40, blank=True)
    billing_email = models.EmailField("billing e-mail", null=True)
    billing_copies = ArrayField(models.EmailField(), null=True, verbose_name="copies of billing e-mail to")
    gst_number = models.CharField("GST number", max_length=20, blank=True)
    gst_exempt = models.BooleanField("exempt from GST", null=True)

    class Meta:
        abstract = True


class Application(Case, Details):
    """To register as a pool participant (201.1(3))."""

    activities = ArrayField(models.CharField(max_length=20, choices=ACTIVITIES), default=list)
    metering_agreement = models.CharField(max_length=300, blank=True)
    system_access_agreement = models.CharField(max_length=300, blank=True)
    ancillary_contract = models.CharField("ancillary services contract", max_length=300, blank=True)
    estimate_mwh = models.DecimalField(
        "net consumption over two months (MWh)", max_digits=16, decimal_places=4, null=True
    )
    fee = models.DecimalField("participation fee, with any GST", max_digits=12, decimal_places=2, null=True)
    fee_reference = models.CharField("payment reference", max_length=100, blank=True)
    participant = models.ForeignKey(
        "participants.Participant", models.PROTECT, null=True, related_name="+", verbose_name="participant ID"
    )

    shown = (
        "participant",
        *DETAILS,
        *BILLING_DETAILS,
        "activities",
        "intended_assets",
        "metering_agreement",
        "system_access_agreement",
        "ancillary_contract",
        "estimate_mwh",
        "fee",
        "fee_reference",
        "fee_received",
        "how_to_pay",
    )
    prefetched: ClassVar[Any] = classproperty(lambda cls: ("assets", "participant", *hooks.fee_lookups()))

    @property
    def fee_received(self) -> Decimal:
        """How much of the fee the ledger holds."""
        return sum(hooks.fee_received(self), ZERO)

    @property
    def how_to_pay(self) -> str:
        """Where to pay the fee if it is still to come, and what to quote."""
        return " ".join(hooks.fee_instructions(self))

    @property
    def intended_assets(self) -> list[str]:
        return [str(asset) for asset in self.assets.all()]


class IntendedAsset(models.Model):
    application = models.ForeignKey(Application, models.CASCADE, related_name="assets")
    name = models.CharField(max_length=200)
    asset_type = models.CharField(max_length=20, choices=ASSET_CHOICES)
    code = models.CharField(max_length=20, blank=True, help_text="Its asset ID, once approved.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.get_asset_type_display()}){f': asset ID {self.code}' if self.code else ''}"


class RegistrationUpdate(Case, Details):
    """A change to a registration (201.1(7)). On a transfer, the case's counterparty takes the asset."""

    class Change(models.TextChoices):
        DETAILS = "details"
        ADD = "add", "Add an asset"
        RETIRE = "retire", "Retire an asset"
        TRANSFER = "transfer", "Transfer an asset"

    change = models.CharField(max_length=10, choices=Change.choices)
    is_technical = models.BooleanField("has technical requirements", default=False)
    holding = models.ForeignKey(
        "participants.Holding", models.PROTECT, null=True, related_name="+", verbose_name="asset"
    )
    asset_name = models.CharField(max_length=200, blank=True)
    asset_type = models.CharField(max_length=20, choices=ASSET_CHOICES, blank=True)
    effective_date = models.DateField("takes effect from", null=True)
    held_before = models.JSONField(null=True, help_text="Each party's days before approval, for putting them back.")

    shown = (
        "change",
        "holding",
        "counterparty",
        "asset_name",
        "asset_type",
        "effective_date",
        *DETAILS,
        *BILLING_DETAILS,
        "is_technical",
    )
    prefetched = ("holding__participant", "holding__asset")


class StandingReview(Case):
    """The ISO's notice that a participant may no longer be eligible, and what comes of it (201.1(8))."""

    grounds = ArrayField(models.CharField(max_length=20, choices=REVIEW_GROUNDS))
    reply_date = models.DateField("explanation due by")

    shown = ("grounds", "reply_date")

    def shown_on_page(self) -> list[str]:
        """Return none for a suspension that was brought in, which has no grounds and asks for no explanation."""
        return super().shown_on_page() if self.grounds else []


class Termination(Case):
    """A participant's notice that it is leaving (201.1(9))."""

    last_date = models.DateField("last day as a pool participant")
    asked_date = models.DateField("day in the notice", null=True, help_text="Empty unless the ISO set another.")
    given_up = models.JSONField(null=True, help_text="What acceptance took from each holding, for putting it back.")

    shown = ("last_date", "asked_date")

    @property
    def notified_date(self) -> date:
        """The last day that the participant itself named."""
        return self.asked_date or self.last_date


class AgentAppointment(Case):
    """A participant's appointment of an agent (201.2). The case's counterparty is the agent."""

    scope = ArrayField(models.CharField(max_length=30, choices=Role.choices))
    start_date = models.DateField("first day")
    end_date = models.DateField("last day", null=True)
    delegation = models.OneToOneField("accounts.Delegation", models.PROTECT, null=True, related_name="+")
    loaded_terms = models.CharField(
        max_length=200, blank=True, db_default="", default="", help_text="As an opening file gave them, if one did."
    )

    shown = ("agent", "scope", "agent_can_read", "start_date", "end_date")
    prefetched = ("delegation",)

    @property
    def agent(self) -> str:
        return str(self.counterparty)

    @property
    def scope_names(self) -> str:
        return role_names(self.scope)

    @property
    def can_be_narrowed(self) -> bool:
        """Whether the agent reads more than its scope opens, as one that was appointed before scoped reading does."""
        return bool(self.delegation and self.delegation.reads_beyond_scope) and Role.READ_ONLY not in self.scope

    @property
    def agent_can_read(self) -> str:
        """What the agent can read of the principal's while the appointment is in force, in a sentence or two."""
        if self.closed_at:
            return "Nothing."
        if self.can_be_narrowed:
            return (
                "Everything but complaints, which is more than its scope needs. It keeps this wider reading until the "
                "principal's administrator limits it."
            )
        return agent_reading(self.scope)


class RecordsRequest(Case):
    """For copies of the ISO's records of a participant (103.6(3))."""

    records = models.TextField("records wanted")
    fee = models.DecimalField("fee before GST", max_digits=12, decimal_places=2, null=True)

    shown = ("records", "fee")

from django.db import models

from iso_core.db import unchangeable


class LedgerCode(models.Model):
    """The code that one of the portal's accounts has in the ISO's own general ledger."""

    account = models.CharField(max_length=61, unique=True, help_text="Its key in the chart of accounts.")
    code = models.CharField(max_length=40, blank=True)

    def __str__(self) -> str:
        return f"General-ledger code of {self.account}"


class Closing(models.Model):
    """What the checklist showed when a month was closed."""

    month = models.OneToOneField("ledger.ClosedMonth", models.PROTECT, related_name="closing")
    bank_balance = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    ledger_balance = models.DecimalField(max_digits=20, decimal_places=2)
    unexplained = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    reason = models.TextField(blank=True)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Closing of {self.month}"


class FeePayer(models.Model):
    """Whose fee a journal posted or undid. It is kept when the receipt is moved, and so no longer says."""

    journal = models.OneToOneField("ledger.Journal", models.PROTECT, related_name="fee_payer")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Payer of {self.journal}"


class MatchingDay(models.Model):
    """The day in the books of an allocation that has no date, where its receipt was matched after it arrived."""

    allocation = models.OneToOneField("ledger.Allocation", models.PROTECT, related_name="matching_day")
    date = models.DateField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return str(self.date)

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Func, Q
from django.urls import reverse

from iso_core.db import unchangeable


class Notice(models.Model):
    """Something that the ISO tells an organisation, or (with none) its own staff of some roles."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    roles = ArrayField(models.CharField(max_length=30))
    event = models.CharField(max_length=80, help_text="Stable, for programs to test; such as `waiver.revoke`.")
    reference = models.CharField(max_length=40, blank=True, help_text="The number of the case or statement concerned.")
    subject = models.CharField(max_length=300)
    body = models.TextField(blank=True)
    url = models.CharField(max_length=300, blank=True)
    created_at = models.DateTimeField()
    # IDs are given out before commit, and so not in its order. A feed reads by this, up to the oldest open transaction.
    transaction_id = models.BigIntegerField(
        db_default=Func(template="pg_current_xact_id()::text::bigint", output_field=models.BigIntegerField())
    )

    class Meta:
        indexes = [models.Index(fields=["organisation", "transaction_id", "id"])]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("notices:detail", args=[self.pk])

    @property
    def billing_addresses(self) -> list[str]:
        """Where its organisation now hears about money."""
        return self.organisation.billing_addresses if self.organisation else []


class Delivery(models.Model):
    """A notice in one user's inbox, and the e-mail about it. With no user, it is a copy for a billing address."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="deliveries")
    user = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+", db_index=False)
    billing_address = models.EmailField(blank=True, db_default="", default="")
    read_at = models.DateTimeField(null=True)
    seen_at = models.DateTimeField(null=True, help_text="When the scheduler first found its e-mail waiting.")
    emailed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "notice"], name="delivered_once"),
            models.UniqueConstraint(fields=["notice", "billing_address"], condition=Q(user=None), name="copied_once"),
        ]
        indexes = [
            models.Index(fields=["id"], condition=Q(emailed_at=None), name="delivery_unsent"),
            models.Index(fields=["user"], condition=Q(read_at=None), name="delivery_unread"),
        ]

    def __str__(self) -> str:
        return f"{self.notice} to {self.user or self.billing_address}"

    @property
    def address(self) -> str:
        """Where its e-mail would go now. It is empty if that is no longer one of the billing addresses."""
        if self.user:
            return self.user.email
        return self.billing_address if self.billing_address in self.notice.billing_addresses else ""


class WaitingMail(models.Model):
    """An e-mail that the mail server did not take. It is deleted once sent, because it may hold a link to sign in."""

    address = models.EmailField()
    subject = models.TextField()
    body = models.TextField()

    def __str__(self) -> str:
        return self.subject

from datetime import datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import Role, role_names


class Invitation(models.Model):
    """An offer of membership to whoever reads an e-mail address. Until it is accepted, it touches no account."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    organisation = models.ForeignKey(
        Organisation, models.PROTECT, null=True, related_name="+", help_text="None for ISO staff."
    )
    email = models.EmailField(db_index=True)
    name = models.CharField(max_length=200)
    roles = ArrayField(models.CharField(max_length=30, choices=Role.choices))
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    inviter_name = models.CharField(max_length=500)
    invited_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    awaits_mail = models.BooleanField(default=True)
    digest = models.CharField(max_length=64, blank=True, db_index=True, help_text="Of the key in the e-mailed link.")
    is_refused = models.BooleanField(
        default=False, db_default=False, help_text="The mail server would not take its address."
    )
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.WAITING)
    closed_at = models.DateTimeField(null=True)
    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "email"],
                condition=Q(status="waiting"),
                nulls_distinct=False,
                name="invited_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.email})" if self.name else self.email

    @property
    def role_names(self) -> str:
        return role_names(self.roles)

    @property
    def place(self) -> str:
        """What the invitee is asked to join, in words."""
        return str(self.organisation or "ISO staff")

    def standing(self, now: datetime) -> str:
        """Return the status, or "expired" for one that has waited too long."""
        return "expired" if self.status == self.Status.WAITING and self.expires_at <= now else str(self.status)

    def as_user(self) -> User:
        """Return a stand-in for the invitee, which cannot be stored. Its ID is the negative of the invitation's."""
        return User(id=-self.pk, email=self.email, name=self.name, organisation=self.organisation, roles=self.roles)


class Contact(models.Model):
    """Somebody at an organisation whom the ISO knows from before, and invites when it chooses. It opens nothing."""

    class State(models.TextChoices):
        NOT_INVITED = "not_invited", "Not invited"
        SENDING = "sending", "Being sent"
        INVITED = "invited"
        EXPIRED = "expired"
        REFUSED = "refused", "Address refused"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    email = models.EmailField()
    name = models.CharField(max_length=200, blank=True)
    roles = ArrayField(
        models.CharField(max_length=30, choices=Role.choices), default=list, help_text="If none, the inviter chooses."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "email"], name="contact_once")]

    def __str__(self) -> str:
        return self.email

    @property
    def role_names(self) -> str:
        return role_names(self.roles)

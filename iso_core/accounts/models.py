import secrets
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from iso_core.accounts import triggers
from iso_core.accounts.roles import MEMBERS, STAFF, Role, role_names


def new_reference() -> str:
    return secrets.token_hex(5).upper()


class Organisation(models.Model):
    """A market participant in the rules' wide sense. It owns users, cases, security and an account."""

    name = models.CharField("legal name", max_length=200)
    # Others name it by this, as an agent or a transferee. It is random, so that nobody can list the applicants.
    reference = models.CharField(max_length=20, unique=True, default=new_reference)
    contact_name = models.CharField(max_length=200, blank=True)
    contact_email = models.EmailField(blank=True)
    contact_phone = models.CharField(max_length=40, blank=True)
    billing_email = models.EmailField(
        "billing e-mail", blank=True, db_default="", default="", help_text="It hears of each statement."
    )
    billing_copies = ArrayField(
        models.EmailField(), blank=True, db_default=[], default=list, help_text="Further addresses that hear of them."
    )
    address = models.TextField(blank=True)
    gst_number = models.CharField("GST number", max_length=20, blank=True)
    gst_exempt = models.BooleanField("GST exempt", default=False)
    requires_second_factor = models.BooleanField(default=False, help_text="Of its own users, and of its agents' users.")

    def __str__(self) -> str:
        return self.name

    @property
    def billing_addresses(self) -> list[str]:
        """The e-mail addresses that hear of its statements, whether or not they are users', each once."""
        return list(dict.fromkeys(each.lower() for each in (self.billing_email, *self.billing_copies) if each))

    @property
    def known_as(self) -> str:
        """Its participant ID, or else its reference. This costs a query, unless its `participant` was selected."""
        participant = getattr(self, "participant", None)
        return participant.code if participant else self.reference

    @property
    def with_id(self) -> str:
        """Its name as staff are shown it, "Name (ID)", because many organisations share a name."""
        return f"{self.name} ({self.known_as})"


class User(AbstractBaseUser):
    """A person who signs in: one of ISO staff, a member of organisations, or a newcomer who is neither yet.

    `organisation` and `roles` are their first membership. The database copies it into `memberships`, beside the rest.
    """

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="users")
    roles = ArrayField(models.CharField(max_length=30, choices=Role.choices), default=list, blank=True)
    is_active = models.BooleanField(default=True)
    awaits_invitation = models.BooleanField(default=False, help_text="Their invitation has still to be e-mailed.")

    USERNAME_FIELD = "email"
    objects = BaseUserManager["User"]()

    class Meta:
        constraints = [
            models.UniqueConstraint(Lower("email"), name="user_email_unique_in_any_case"),
            models.CheckConstraint(
                name="user_roles_match_side",
                condition=Q(organisation__isnull=True, roles__contained_by=[role.value for role in STAFF])
                | Q(organisation__isnull=False, roles__contained_by=[role.value for role in MEMBERS]),
            ),
            # A negative ID stands for somebody who is only invited, and such a stand-in must never be stored.
            models.CheckConstraint(name="user_is_no_stand_in", condition=Q(id__gt=0)),
        ]
        triggers = [triggers.COPY_FIRST_MEMBERSHIP]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def role_names(self) -> str:
        return role_names(self.roles)


class Membership(models.Model):
    """A person's roles in one organisation, or with no organisation on ISO staff.

    A person's first membership is written on the user, and only the database writes its copy here.
    """

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="memberships")
    roles = ArrayField(models.CharField(max_length=30, choices=Role.choices))
    is_first = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "organisation"], nulls_distinct=False, name="member_once"),
            models.CheckConstraint(
                name="further_memberships_are_of_organisations",
                condition=Q(is_first=True)
                | Q(~Q(roles=[]), organisation__isnull=False, roles__contained_by=[role.value for role in MEMBERS]),
            ),
        ]
        triggers = [triggers.GUARD_MEMBERSHIPS]

    def __str__(self) -> str:
        return f"{self.user.name} ({self.user.email})" if self.user.name else self.user.email

    @property
    def key(self) -> str:
        """What names it in an address. Unlike its ID, this stays the same if it becomes the person's first."""
        return f"{self.user_id}-{self.organisation_id or 0}"

    @property
    def role_names(self) -> str:
        return role_names(self.roles)


class Token(models.Model):
    """An API credential for one membership. Only its hash is kept, and it has no role that its user lacks there."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    issued_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", help_text="None for a person.")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12)
    digest = models.CharField(max_length=64, unique=True)
    former_digest = models.CharField(
        max_length=64, blank=True, db_index=True, help_text="Of the secret before rotation, until the new one is used."
    )
    roles = ArrayField(models.CharField(max_length=30, choices=Role.choices))
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    def save(self, *args: Any, **options: Any) -> None:
        """Store the token. A new one that names no organisation belongs to its user's first membership."""
        if self._state.adding and self.organisation_id is None:
            self.organisation_id = self.user.organisation_id
        super().save(*args, **options)

    @property
    def role_names(self) -> str:
        return role_names(self.roles)


class Delegation(models.Model):
    """An agent's authority to act for a principal (201.2), from `start_date` to `end_date`, both included."""

    principal = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    principal_code = models.CharField(max_length=20, help_text="How the agent names the principal to the API.")
    agent = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    roles = ArrayField(models.CharField(max_length=30, choices=Role.choices))
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    reads_beyond_scope = models.BooleanField(
        default=False, help_text="An appointment older than scoped reading keeps this until its principal narrows it."
    )

    class Meta:
        constraints = [
            models.CheckConstraint(name="agents_do_not_administer", condition=~Q(roles__contains=["administrator"]))
        ]

    def __str__(self) -> str:
        return f"{self.agent} for {self.principal}"

    @property
    def role_names(self) -> str:
        return role_names(self.roles)

    @property
    def readable_scopes(self) -> frozenset[str]:
        """The roles whose records the agent may read. One that is appointed to read may read those of every role."""
        return frozenset(MEMBERS if self.reads_beyond_scope or Role.READ_ONLY in self.roles else self.roles)

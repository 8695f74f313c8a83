import secrets

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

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
    address = models.TextField(blank=True)
    gst_number = models.CharField("GST number", max_length=20, blank=True)
    gst_exempt = models.BooleanField("GST exempt", default=False)

    def __str__(self) -> str:
        return self.name


class User(AbstractBaseUser):
    """A person who signs in: one of ISO staff, a member of one organisation, or a newcomer who is neither yet."""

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
        ]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def role_names(self) -> str:
        return role_names(self.roles)


class Token(models.Model):
    """An API credential. Only its hash is kept, and it never has a role that its user lacks."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12)
    digest = models.CharField(max_length=64, unique=True)
    roles = ArrayField(models.CharField(max_length=30, choices=Role.choices))
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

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

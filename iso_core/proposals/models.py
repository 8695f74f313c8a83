import uuid

from django.contrib.postgres.fields import ArrayField
from django.core.files import File
from django.db import models
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.roles import role_names
from iso_core.db import unchangeable


class Proposal(models.Model):
    """An action that waits for a second person. It keeps the form as it was sent, and approval sends that again."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"

    number = models.CharField(max_length=20, unique=True)
    action = models.CharField(max_length=100, help_text="The key of the declared action.")
    row_key = models.CharField(max_length=100, blank=True, help_text="The key of what it is done to, if anything.")
    row_url = models.CharField(max_length=300, blank=True, db_index=True)
    entries = models.JSONField(help_text="What was entered in the form.")
    digest = models.CharField(max_length=64)
    title = models.CharField(max_length=300)
    terms = models.JSONField(help_text="The entries as the approver reads them: a list of labels and values.")
    because = models.TextField(help_text="Why it needs a second person.")
    rule = models.CharField(max_length=40, blank=True)
    proposed_by = models.ForeignKey("accounts.User", models.PROTECT, related_name="+")
    token = models.ForeignKey(
        "accounts.Token", models.PROTECT, null=True, related_name="+", help_text="The one that it came with, if any."
    )
    proposer_name = models.CharField(max_length=500)
    proposer_roles = ArrayField(models.CharField(max_length=30))
    proposed_for = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", help_text="None for ISO staff."
    )
    proposed_at = models.DateTimeField()
    approver_roles = ArrayField(models.CharField(max_length=30))
    approved_in = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", help_text="None for ISO staff."
    )
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.WAITING)
    closed_by = models.CharField(max_length=500, blank=True)
    closed_at = models.DateTimeField(null=True)
    note = models.TextField(blank=True, help_text="Why it was closed as it was.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["digest"], condition=Q(status="waiting"), name="proposed_once")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("proposals:detail", args=[self.number])

    @property
    def is_waiting(self) -> bool:
        return self.status == self.Status.WAITING

    @property
    def approvers(self) -> str:
        """Who can approve it, in words."""
        roles = role_names(self.approver_roles, " or ")
        return f"{roles} at {self.approved_in}" if self.approved_in else roles


def document_path(document: "ProposalDocument", name: str) -> str:
    return f"proposals/{uuid.uuid4().hex}"  # the sender's file name never reaches the disk


class ProposalDocument(models.Model):
    """A file that was sent with a proposal's form."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="documents")
    field = models.CharField(max_length=100)
    file = models.FileField(upload_to=document_path)
    name = models.CharField(max_length=255)

    class Meta:
        ordering = ["id"]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        stored: File[bytes]
        with self.file.open("rb") as stored:
            return stored.read()

import uuid
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse

from iso_core.cases.workflows import WORKFLOWS, Side, State, Workflow
from iso_core.db import unchangeable


class Case(models.Model):
    """A numbered piece of business between the ISO and an organisation. Each workflow's model extends it.

    `shown` names the subclass's fields and properties that its page and the API give. Both parties see all of them.
    """

    shown: ClassVar[tuple[str, ...]] = ()
    api_only: ClassVar[tuple[str, ...]] = ()  # those of `shown` that its page gives in another way
    prefetched: ClassVar[tuple[str, ...]] = ()  # the relations that `shown` reads

    number = models.CharField(max_length=20, unique=True)
    kind = models.CharField(max_length=40)
    title = models.CharField(max_length=300)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="cases")
    counterparty = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    state = models.CharField(max_length=30)
    assignee = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    opened_at = models.DateTimeField()
    moved_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["kind", "state"])]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("cases:detail", args=[self.number])

    def shown_on_page(self) -> list[str]:
        """Return the names of the fields that its page lists."""
        return [name for name in self.shown if name not in self.api_only]

    @property
    def workflow(self) -> Workflow:
        return WORKFLOWS[self.kind]

    @property
    def standing(self) -> State:
        return self.workflow.states[self.state]

    @property
    def specific(self) -> Any:
        """This case as its workflow's own model."""
        model = self.workflow.model
        return self if isinstance(self, model) else model.objects.get(pk=self.pk)

    @property
    def next_move(self) -> str:
        """Who has the next move; empty if nobody does."""
        parties = {Side.ISO: "The ISO", Side.OWNER: self.organisation, Side.COUNTERPARTY: self.counterparty}
        return str(parties[self.standing.turn]) if self.standing.turn else ""


class Event(models.Model):
    """An entry on a case's timeline: a move, or a message. Only staff see an internal one."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="events")
    at = models.DateTimeField()
    actor_name = models.CharField(max_length=500)
    user = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    move = models.CharField(max_length=40, blank=True)
    title = models.CharField(max_length=300)
    text = models.TextField(blank=True)
    is_internal = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.title


def attachment_path(attachment: "Attachment", name: str) -> str:
    return f"attachments/{uuid.uuid4().hex}"  # the sender's file name never reaches the disk


class Attachment(models.Model):
    event = models.ForeignKey(Event, models.PROTECT, related_name="attachments")
    file = models.FileField(upload_to=attachment_path)
    name = models.CharField(max_length=255)
    content_type = models.CharField(max_length=100)
    size = models.PositiveIntegerField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("cases:attachment", args=[self.event.case.number, self.pk])

import uuid
from collections.abc import Mapping

from django.db import models
from django.urls import reverse


class Load(models.Model):
    """A file that changed something. Loads commit one at a time, so a higher ID is always newer data."""

    kind = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    loaded_at = models.DateTimeField()
    loaded_by = models.CharField(max_length=500)
    outcome = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"Load {self.pk} ({self.file_name})"

    def get_absolute_url(self) -> str:
        return reverse("loads:detail", args=[self.pk])


def upload_path(upload: "Upload", name: str) -> str:
    return f"uploads/{uuid.uuid4().hex}"  # the sender's file name never reaches the disk


class Upload(models.Model):
    """A file sent from a page, held while somebody looks at what it would change."""

    class Status(models.TextChoices):
        CHECKING = "checking"
        READY = "ready", "Ready to load"
        REFUSED = "refused"
        LOADED = "loaded"
        DISCARDED = "discarded"

    kind = models.CharField(max_length=40)
    file = models.FileField(upload_to=upload_path)
    file_name = models.CharField(max_length=255)
    options = models.JSONField(default=dict)
    user = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.CHECKING)
    outcome = models.JSONField(default=dict)
    refusal = models.TextField(blank=True)
    faults = models.JSONField(default=list)
    load = models.ForeignKey(Load, models.PROTECT, null=True, related_name="+")
    header = models.JSONField(default=dict)  # the reader's `Header`, while its columns can still be chosen

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("loads:upload", args=[self.pk])


class ColumnChoice(models.Model):
    """Which column is which in the files of one kind that have one set of headings. `shape` is that set's hash."""

    kind = models.CharField(max_length=40)
    shape = models.CharField(max_length=64)
    headings = models.JSONField()
    columns = models.JSONField()  # a heading for each column's name, or "" for a column that is not read
    file_name = models.CharField(max_length=255)
    chosen_at = models.DateTimeField()
    chosen_by = models.CharField(max_length=500)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "shape"], name="one_column_choice_for_a_shape")]

    def __str__(self) -> str:
        return f"the columns of {self.kind} files like {self.file_name}"

    @property
    def words(self) -> str:
        return choice_in_words(self.columns)


def choice_in_words(columns: Mapping[str, str]) -> str:
    """Return such as "asset from 'Site', mwh from 'Net'"."""
    return ", ".join(
        f"{name} from '{heading}'" if heading else f"{name} not read" for name, heading in sorted(columns.items())
    )

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from weakref import WeakKeyDictionary

from django import forms
from django.urls import reverse
from rest_framework import serializers

from iso_core.actions.forms import ActionForm
from iso_core.errors import Refusal
from iso_core.files import MAX_FILE_BYTES, ReadOptions, Source
from iso_core.files.notes import Notes
from iso_core.files.problems import shown
from iso_core.loads.kinds import KINDS, Kind
from iso_core.web.fields import DateField
from iso_core.words import some_of

MAX_SMALL_FILE_BYTES = 5 * 2**20
_FROM_FILE = ("", "Work it out from the file")
_NOTES: WeakKeyDictionary[Any, Notes] = WeakKeyDictionary()  # of each sent file that has been read


def _reason_field() -> forms.CharField:
    return forms.CharField(
        required=False, max_length=1000, help_text="Only for a file that changes stored pool prices. It is published."
    )


class ReadingForm(forms.Form):
    """A file, and answers to what the reader might find ambiguous in it."""

    file = forms.FileField(help_text=f"CSV or xlsx, up to {MAX_SMALL_FILE_BYTES // 2**20} MB.")
    date_order = forms.ChoiceField(
        label="Dates such as 01/02/2024",
        required=False,
        choices=[_FROM_FILE, ("dmy", "Day first"), ("mdy", "Month first")],
    )
    decimal = forms.ChoiceField(
        label="Numbers such as 1,234",
        required=False,
        choices=[_FROM_FILE, ("point", "The comma separates thousands"), ("comma", "The comma is the decimal mark")],
    )
    encoding = forms.CharField(
        required=False, max_length=40, help_text="Only if a refusal asks for it; such as cp1252."
    )

    @property
    def warnings(self) -> list[str]:
        """What the reader noticed, once an operation has read the file through `readable`."""
        notes = _NOTES.get(self.cleaned_data["file"], Notes())
        return [*notes.warnings, *([f"Columns not used: {some_of(notes.unused, 12)}."] if notes.unused else [])]


class UploadForm(ReadingForm):
    file = forms.FileField(help_text=f"CSV or xlsx, or a bank's statement, up to {MAX_FILE_BYTES // 2**30} GB.")
    kind = forms.ChoiceField(label="Kind of file")
    date = DateField(label="Day", required=False, help_text="Only for a Metered Volumes report with no date line.")
    register_missing = forms.BooleanField(
        label="Register the holdings that a volumes file names, if they are missing", required=False
    )
    reason = _reason_field()
    field_order = ["kind", "file", "date", "register_missing", "reason"]

    def __init__(self, *args: Any, kinds: list[Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        # Only `kinds` are offered. Another is left for the operation to refuse, which names the role that it needs.
        field = self.fields["kind"]
        field.choices = [(kind.name, kind.title) for kind in (*kinds, *KINDS.values())]  # type: ignore[attr-defined]
        groups: dict[str, list[tuple[str, str]]] = {}
        for kind in kinds:
            groups.setdefault(kind.group, []).append((kind.name, kind.title))
        field.widget.choices = list(groups.items()) if len(groups) > 1 else [(kind.name, kind.title) for kind in kinds]
        field.widget.attrs |= {
            "hx-get": reverse("loads:new"),
            "hx-select": "#layout",
            "hx-target": "#layout",
            "hx-swap": "outerHTML",
            "hx-sync": "this:replace",
            "autocomplete": "off",
        }
        for name in ("date", "register_missing", "reason"):
            self.fields[name].widget.attrs["data-for-kinds"] = " ".join(
                each.name for each in kinds if name in each.asks
            )

    @property
    def kind_shown(self) -> Kind | None:
        """The kind that is selected, for the page to describe."""
        return KINDS.get(self["kind"].value())


def parse_columns(texts: Iterable[str]) -> dict[str, str]:
    """Return the heading for each name, from texts such as "mwh=Net energy"."""
    columns: dict[str, str] = {}
    for text in texts:
        name, equals, heading = (part.strip() for part in text.partition("="))
        if not (name and equals) or len(text) > 300 or not " ".join(text.split()).isprintable():
            raise Refusal(f"'{shown(text)}' is not NAME=HEADING, such as mwh=Net energy.", code="bad_column")
        if columns.setdefault(name, heading) != heading:
            raise Refusal(f"Two headings are chosen for the column {shown(name)}.", code="bad_column")
    return columns


class ColumnsField(forms.Field):
    """Any number of texts such as "mwh=Net energy"."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[str, str]:
        try:
            return parse_columns(filter(None, value or ()))
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message) from refusal

    def api_field(self, **options: Any) -> serializers.Field:
        return serializers.ListField(child=serializers.CharField(allow_blank=True), max_length=100, **options)


class ColumnsForm(ActionForm):
    """Which column each of an upload's headings is. It gives its operation a heading for each column's name."""

    combines = {"columns": ()}

    def prepare(self) -> None:
        self.header = self.row.header or {"headings": [], "names": [], "needs": []}
        names = self.header["names"]
        for at, heading in enumerate(self.header["headings"]):
            # The reader finds some columns, such as those of timestamps, that cannot be chosen by name.
            otherwise = heading["column"] if heading["column"] not in ("", *names) else "Not used"
            self.fields[f"heading_{at}"] = forms.ChoiceField(
                label=heading["text"],
                required=False,
                choices=[("", otherwise), *((name, name) for name in names)],
                initial=heading["column"],
            )

    @property
    def rows(self) -> list[tuple[forms.BoundField, list[str]]]:
        """Each heading's field, and the first values under that heading."""
        return [(field, heading["samples"]) for field, heading in zip(self, self.header["headings"], strict=True)]

    def clean(self) -> dict[str, Any]:
        columns = dict.fromkeys(self.header["names"], "")  # a column is read only if a heading is chosen for it
        for field in self:
            if name := self.cleaned_data.get(field.name):
                if columns.get(name):
                    self.add_error(field.name, f"“{columns[name]}” is already chosen as {name}.")
                columns[name] = columns.get(name) or str(field.label)
        if not self.errors and not any(columns.values()):
            raise forms.ValidationError("Choose at least one column.")
        return {"columns": columns}


class LoadForm(ReadingForm):
    kind = forms.CharField(max_length=40, help_text="As for `iso-portal load`.")
    dry_run = forms.BooleanField(required=False)
    column = ColumnsField(required=False, help_text="NAME=HEADING, once for each heading that is not recognised.")
    reason = _reason_field()


def read_options(given: dict[str, Any]) -> ReadOptions:
    """Return a `ReadingForm`'s answers as the reader takes them."""
    answers = {name: given.get(name) or None for name in ("date", "date_order", "decimal", "encoding")}
    return ReadOptions(**answers, columns=given.get("column") or None)


@contextmanager
def readable(given: dict[str, Any]) -> Iterator[tuple[Source, ReadOptions]]:
    """Yield a `ReadingForm`'s file as the reader takes it, for a small file that is dealt with in the request."""
    upload = given["file"]
    if upload.size > MAX_SMALL_FILE_BYTES:
        raise Refusal(f"{upload.name} is over {MAX_SMALL_FILE_BYTES // 2**20} MB. Split it.", code="too_large")
    with NamedTemporaryFile() as file:
        file.writelines(upload.chunks())
        file.flush()
        source = Source(upload.name, Path(file.name))
        _NOTES[upload] = source.notes
        yield source, read_options(given)

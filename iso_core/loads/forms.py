from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django import forms

from iso_core.errors import Refusal
from iso_core.files import MAX_FILE_BYTES, ReadOptions, Source
from iso_core.loads.kinds import KINDS, Kind
from iso_core.web.fields import DateField

MAX_SMALL_FILE_BYTES = 5 * 2**20
_FROM_FILE = ("", "Work it out from the file")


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


class UploadForm(ReadingForm):
    file = forms.FileField(help_text=f"CSV or xlsx, or a bank's statement, up to {MAX_FILE_BYTES // 2**30} GB.")
    kind = forms.ChoiceField(label="Kind of file")
    date = DateField(label="Day", required=False, help_text="Only for a Metered Volumes report with no date line.")
    register_missing = forms.BooleanField(
        label="Register the holdings that a volumes file names, if they are missing", required=False
    )
    field_order = ["kind", "file", "date", "register_missing"]

    def __init__(self, *args: Any, kinds: list[Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        # Only `kinds` are offered. Another is left for the operation to refuse, which names the role that it needs.
        field = self.fields["kind"]
        field.choices = [(kind.name, kind.title) for kind in (*kinds, *KINDS.values())]  # type: ignore[attr-defined]
        field.widget.choices = [(kind.name, kind.title) for kind in kinds]


class LoadForm(ReadingForm):
    kind = forms.CharField(max_length=40, help_text="As for `iso-portal load`.")
    dry_run = forms.BooleanField(required=False)


def read_options(given: dict[str, Any]) -> ReadOptions:
    """Return a `ReadingForm`'s answers as the reader takes them."""
    return ReadOptions(**{field.name: given.get(field.name) or None for field in fields(ReadOptions)})


@contextmanager
def readable(given: dict[str, Any]) -> Iterator[tuple[Source, ReadOptions]]:
    """Yield a `ReadingForm`'s file as the reader takes it, for a small file that is dealt with in the request."""
    upload = given["file"]
    if upload.size > MAX_SMALL_FILE_BYTES:
        raise Refusal(f"{upload.name} is over {MAX_SMALL_FILE_BYTES // 2**20} MB. Split it.", code="too_large")
    with NamedTemporaryFile() as file:
        file.writelines(upload.chunks())
        file.flush()
        yield Source(upload.name, Path(file.name)), read_options(given)

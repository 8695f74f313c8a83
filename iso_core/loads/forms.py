from typing import Any

from django import forms

from iso_core.files import MAX_FILE_BYTES
from iso_core.loads.kinds import Kind
from iso_core.web.fields import DateField

_FROM_FILE = ("", "Work it out from the file")


class ReadingForm(forms.Form):
    """A file, and answers to what the reader might find ambiguous in it."""

    file = forms.FileField(help_text=f"CSV or xlsx, up to {MAX_FILE_BYTES // 2**30} GB.")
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
    kind = forms.ChoiceField(label="Kind of file")
    date = DateField(label="Day", required=False, help_text="Only for a Metered Volumes report with no date line.")
    register_missing = forms.BooleanField(
        label="Register the holdings that a volumes file names, if they are missing", required=False
    )
    field_order = ["kind", "file", "date", "register_missing"]

    def __init__(self, *args: Any, kinds: list[Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["kind"].choices = [(kind.name, kind.title) for kind in kinds]  # type: ignore[attr-defined]

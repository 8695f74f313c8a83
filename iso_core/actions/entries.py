"""What was entered in a form, in a shape that can be stored, compared and entered again."""

import hashlib
import json
from typing import Any

from django import forms
from django.core.files import File


def entries_of(form: forms.BaseForm) -> dict[str, Any]:
    """Return what was entered in each field but the files, as JSON values that the form accepts again."""
    entered = {field.html_name: field.data for field in form if not isinstance(field.field, forms.FileField)}
    return dict(json.loads(json.dumps(entered, default=str)))


def files_of(form: forms.BaseForm) -> list[tuple[str, "File[bytes]"]]:
    """Return each file that was sent, with the name of its field."""
    fields = [field for field in form if isinstance(field.field, forms.FileField) and field.data]
    return [(each.html_name, file) for each in fields for file in _listed(each.data)]


def digest_of(form: forms.BaseForm, *context: object) -> str:
    """Return a hash that is the same whenever the same entries and files are sent in the same context."""
    digest = hashlib.sha256(json.dumps([context, entries_of(form)], sort_keys=True, default=str).encode())
    for _, file in files_of(form):
        for chunk in file.chunks():
            digest.update(chunk)
        file.seek(0)
    return digest.hexdigest()


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]

"""What may be attached to a case."""

from pathlib import PurePath

from django.core.files import File

from iso_core.errors import Refusal

MAX_BYTES = 20 * 2**20
MAX_PER_CASE = 100
_OFFICE = "application/vnd.openxmlformats-officedocument"
# Each extension's content type, and the bytes that such a file starts with.
TYPES = {
    ".pdf": ("application/pdf", b"%PDF-"),
    ".png": ("image/png", b"\x89PNG"),
    ".jpg": ("image/jpeg", b"\xff\xd8\xff"),
    ".jpeg": ("image/jpeg", b"\xff\xd8\xff"),
    ".docx": (f"{_OFFICE}.wordprocessingml.document", b"PK\x03\x04"),
    ".xlsx": (f"{_OFFICE}.spreadsheetml.sheet", b"PK\x03\x04"),
    ".csv": ("text/csv", b""),
    ".txt": ("text/plain", b""),
}
LIMITS = f"{', '.join(extension[1:] for extension in TYPES)}; up to {MAX_BYTES // 2**20} MB each"


def content_type_of(file: "File[bytes]") -> str:
    """Refuses a file that is empty, too large, of another type, or not what its name says."""
    extension = PurePath(file.name or "").suffix.lower()
    if extension not in TYPES:
        raise Refusal(f"{file.name} is not a type of file that can be attached ({LIMITS}).", code="bad_attachment")
    if not 0 < file.size <= MAX_BYTES:
        raise Refusal(f"{file.name} is {'too large' if file.size else 'empty'} ({LIMITS}).", code="bad_attachment")
    content_type, signature = TYPES[extension]
    file.seek(0)
    start = file.read(len(signature))
    file.seek(0)
    if start != signature:
        raise Refusal(f"{file.name} is not really a {extension[1:]} file. Save it again.", code="bad_attachment")
    return content_type

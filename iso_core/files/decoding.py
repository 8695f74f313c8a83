"""From a text file's bytes to blocks of whole lines."""

import codecs
import io
import re
from collections.abc import Iterator

from iso_core.files.problems import FileRefused, refusal_at, shown
from iso_core.files.source import Source

BLOCK_SIZE = 2**22
MAX_LINE = 2**20
JSON_OPENING = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[\]{])')

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UTF8_CHARACTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}")
# Windows-1252 is the code page of Canadian Windows. Text in another code page, read as that one, shows itself by
# characters that western languages do not use, or by long runs of accented letters.
_LETTERS = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ"
_NOT_WESTERN = re.compile(
    f"[^\\x00-\\x7f{_LETTERS}\xa0‘’“”–—…•«»°©®™€·×]|[{_LETTERS}]{{3}}|[a-z][«»°©®•·×][a-z]", re.IGNORECASE
)


def read_blocks(source: Source, encoding: str) -> Iterator[str]:
    """Yield the file's text in blocks that end at a line end, every line end having become a line feed.

    JSON comes as one block, since it is often one long line.
    """
    with source.path.open(encoding=encoding, newline=None) as file:
        try:
            if JSON_OPENING.match(file.read(4096)):
                file.seek(0)
                yield file.read()
                return
            file.seek(0)
            while block := file.read(BLOCK_SIZE):
                rest = file.readline(MAX_LINE)
                if len(rest) == MAX_LINE:
                    raise FileRefused(f"{source.name} has a line of over {MAX_LINE:,} characters, so it is no table.")
                block += rest
                # Old Windows programs end a file with Ctrl-Z.
                yield block if block.endswith("\n") else block.rstrip("\x1a") + "\n"
        except UnicodeError:
            raise _undecodable(source, encoding) from None


def find_encoding(source: Source, asked: str | None) -> str:
    """What a byte-order mark says, else what was asked for, else what the bytes show."""
    with source.path.open("rb") as file:
        head = file.read(4096)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if asked:
        try:
            io.TextIOWrapper(io.BytesIO(), encoding=asked)
            "a".encode(asked).decode(asked, "replace")
        except (LookupError, ValueError):
            raise FileRefused(
                f"'{shown(asked)}' is not an encoding. Give --encoding a name such as utf-8, cp1252 or utf-16."
            ) from None
        return asked
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    if head.startswith(b"%PDF") or len(_CONTROL.findall(head)) > max(2, len(head) / 50):
        raise FileRefused(f"{source.name} is neither CSV text nor an xlsx workbook. Save it as one of those.")
    if all(block.isascii() or _is_utf8(block) for block in _raw_blocks(source)):
        return "utf-8"
    for block in _raw_blocks(source):
        if not block.isascii() and (
            _UTF8_CHARACTER.search(block) or _NOT_WESTERN.search(block.decode("cp1252", "replace"))
        ):
            raise _undecodable(source, "utf-8", _suggestion(block))
    return "cp1252"


def _raw_blocks(source: Source) -> Iterator[bytes]:
    with source.path.open("rb") as file:
        while block := file.read(BLOCK_SIZE):
            while block[-1] >= 0x80 and len(block) < BLOCK_SIZE + 1024 and (more := file.read(1)):
                block += more  # do not cut a character in two
            yield block


def _is_utf8(block: bytes) -> bool:
    try:
        block.decode()
    except UnicodeDecodeError:
        return False
    return True


def _suggestion(block: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(line for line in block.splitlines() if not line.isascii())[:65536]).best()
    return f" (it may be {best.encoding})" if best else ""


def _undecodable(source: Source, encoding: str, suggestion: str = "") -> FileRefused:
    cause = (
        f"this is not {encoding.removesuffix('-sig').upper()} text. "
        f"Save the file as UTF-8, or name its encoding with --encoding{suggestion}"
    )
    try:
        with source.path.open(encoding=encoding, errors="replace", newline=None) as file:
            for row, line in enumerate(iter(lambda: file.readline(MAX_LINE), ""), 1):
                if (at := line.find("\ufffd")) >= 0:
                    return refusal_at(source.name, row, line[max(0, at - 20) :].strip(), cause)
    except UnicodeError:
        pass  # UTF-16 without its mark fails before the first line
    return refusal_at(source.name, 1, None, cause)

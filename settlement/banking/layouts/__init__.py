"""Reading a file from the bank, in whichever format its content shows it to be."""

import re
from contextlib import suppress

from iso_core.files import FileRefused, ReadOptions, Source
from iso_core.files.decoding import find_encoding, read_blocks
from settlement.banking.layouts.bai import read_bai2
from settlement.banking.layouts.camt import read_camt
from settlement.banking.layouts.statements import BAI2, CAMT, TABLE, Statement
from settlement.banking.layouts.tabular import read_rows

MAX_STATEMENT_BYTES = 50 * 2**20


def read_bank_file(source: Source, options: ReadOptions) -> tuple[str, list[Statement]]:
    """Return a file's format, and a statement for each account and period in it."""
    head = ""
    with suppress(OSError):  # the reader of tables says why a file cannot be opened
        if source.path.is_file():
            with source.path.open("rb") as file:
                head = re.sub(rb"[^!-~]", b"", file.read(1024)).decode()
    is_xml, is_bai2 = head.startswith("<"), re.match(r"01,[^,]*,[^,]*,[0-9]{6},", head)
    if not (is_xml or is_bai2):
        return TABLE, read_rows(source, options)
    if source.path.stat().st_size > MAX_STATEMENT_BYTES:
        raise FileRefused(f"{source.name} is over {MAX_STATEMENT_BYTES // 2**20} MB. Ask the bank for fewer days.")
    if is_xml:
        return CAMT, read_camt(source.name, source.path.read_bytes())
    return BAI2, read_bai2(source.name, "".join(read_blocks(source, find_encoding(source, options.encoding))))

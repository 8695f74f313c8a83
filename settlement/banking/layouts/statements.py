"""What every format of bank file is read into."""

import unicodedata
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

TABLE, BAI2, CAMT = "table", "bai2", "camt.053"
CURRENCY = "CAD"
MAX_AMOUNT = 10**12
MAX_REFERENCE = 100


@dataclass(frozen=True)
class Movement:
    """Money into the account if positive, and out of it if negative. `place` says where the file has it."""

    place: str
    date: date
    amount: Decimal
    reference: str = ""
    sender_reference: str = ""
    party: str = ""
    memo: str = ""
    batch_reference: str = ""  # these two are of the entry that it is a detail of
    batch_amount: Decimal | None = None
    currency: str = CURRENCY
    is_reversal: bool = False
    is_pending: bool = False
    is_the_banks: bool = False  # the bank marks it as its own interest or charge


class Balance(NamedTuple):
    """The balance at the end of a day. One that `is_interim` only joins the pages of a statement."""

    date: date
    amount: Decimal
    is_interim: bool = False


@dataclass
class Statement:
    """The movements of one account, with its balances if the file gives them."""

    account: str
    currency: str
    movements: list[Movement] = field(default_factory=list)
    opening: Balance | None = None
    closing: Balance | None = None
    warnings: list[str] = field(default_factory=list)  # of what the reader left out


def one_line(*texts: str | None) -> str:
    """Return a bank's texts as one line, each given once, without control characters."""
    joined = unicodedata.normalize("NFC", " ".join(dict.fromkeys(filter(None, texts))))
    return " ".join("".join(char if char.isprintable() else " " for char in joined).split())

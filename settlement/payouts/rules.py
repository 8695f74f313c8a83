"""What a Canadian bank account looks like, and how its number is hidden."""

import re
from typing import NamedTuple

DIGITS_SHOWN = 3
_LENGTHS = {"institution": (3, 3), "transit": (5, 5), "account": (5, 12)}


class BankAccount(NamedTuple):
    """An account at a Canadian bank, with its number in clear."""

    holder: str
    institution: str
    transit: str
    account: str

    @property
    def routing_number(self) -> str:
        """The nine digits by which Payments Canada knows the branch."""
        return f"0{self.institution}{self.transit}"


def plain_number(text: str) -> str:
    """Return a number without the spaces and hyphens with which a cheque prints it."""
    return re.sub(r"[\s-]", "", text)


def plain_text(text: str) -> str:
    """Return text on one line, without the control characters that XML cannot hold."""
    return " ".join("".join(each for each in text if each.isprintable() or each.isspace()).split())


def tidied(holder: str, institution: str, transit: str, account: str) -> BankAccount:
    """Return an account as it is stored, from what was typed."""
    return BankAccount(plain_text(holder), *map(plain_number, (institution, transit, account)))


def faults_in(account: BankAccount) -> dict[str, str]:
    """Return a sentence for each field that is wrong. None of them repeats what was entered."""
    faults = {} if 0 < len(account.holder) <= 200 else {"holder": "Name the holder, in at most 200 characters."}
    for name, (fewest, most) in _LENGTHS.items():
        number = getattr(account, name)
        if not re.fullmatch(f"[0-9]{{{fewest},{most}}}", number):
            faults[name] = f"The {name} number has {fewest if fewest == most else f'{fewest} to {most}'} digits."
        elif not int(number):
            faults[name] = f"The {name} number cannot be all zeros."
    return faults


def masked(number: str) -> str:
    """Return an account number with only its last digits showing, and no sign of its length."""
    return f"••••{number[-DIGITS_SHOWN:]}"


def without_number(text: str, number: str) -> str:
    """Return somebody's words with an account number masked, however they spaced it."""
    return re.sub(r"[\s-]*".join(number), masked(number), text)

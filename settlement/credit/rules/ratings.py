"""Long-term credit ratings. Each agency's scale is a list, best first, and a rating's place in it is its notch."""

import re

_LETTERS = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C".split()  # noqa: SIM905
SCALES = {
    "S&P": [*_LETTERS, "SD", "D"],
    "Moody's": [
        "Aaa",
        *(f"{grade}{step}" for grade in ("Aa", "A", "Baa", "Ba", "B", "Caa") for step in (1, 2, 3)),
        "Ca",
        "C",
    ],
    "Fitch": [*_LETTERS, "RD", "D"],
    "DBRS": [
        "AAA",
        *(
            f"{grade}{step}"
            for grade in ("AA", "A", "BBB", "BB", "B", "CCC", "CC", "C")
            for step in (" (high)", "", " (low)")
        ),
        "SD",
        "D",
    ],
}
AGENCY_CHOICES = [(agency, agency) for agency in SCALES]
NOT_RATED = "NR"
LOWEST_ISSUER_NOTCH = _LETTERS.index("A-")  # 103.3(6)(1)(a)
# Table 1 of 103.3(5), in millions of dollars, down to BBB-. Below that the limit is nothing.
TABLE_1 = dict(zip(_LETTERS, (50, 50, 45, 40, 35, 30, 25, 20, 15, 10), strict=False))

_ALIASES = {
    "sp": "S&P",
    "sandp": "S&P",
    "standardpoors": "S&P",
    "standardandpoors": "S&P",
    "moodys": "Moody's",
    "fitch": "Fitch",
    "dbrs": "DBRS",
}


def agency_named(text: str) -> str:
    key = re.sub(r"[^a-z]|global|ratings|morningstar|investors service", "", text.lower())
    if key not in _ALIASES:
        raise ValueError(f"the agencies are {', '.join(SCALES)}")
    return _ALIASES[key]


def _plain(text: str) -> str:
    return re.sub(r"[\s()]", "", re.sub("[−–—]", "-", text.upper())).replace("HIGH", "H").replace("LOW", "L")


def rating_named(agency: str, text: str) -> str:
    """A rating as its agency writes it, or NOT_RATED for one that is withdrawn."""
    found = {_plain(rating): rating for rating in SCALES[agency]} | dict.fromkeys(("NR", "WR", "WD"), NOT_RATED)
    if _plain(text) not in found:
        raise ValueError(f"it is not on the scale of {agency}, which runs {', '.join(SCALES[agency][:5])} and so on")
    return found[_plain(text)]


def notch(agency: str, rating: str) -> int:
    return SCALES[agency].index(rating)


def governing(ratings: dict[str, str]) -> str:
    """103.3(5)(2): the lowest of the agencies' ratings, on the scale of Table 1; empty if there is none."""
    notches = [notch(agency, rating) for agency, rating in ratings.items() if rating != NOT_RATED]
    return _LETTERS[min(max(notches), len(_LETTERS) - 1)] if notches else ""

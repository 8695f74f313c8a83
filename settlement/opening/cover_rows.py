"""Reading the rows of the `securities` and `credit-limits` files."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from iso_core.accounts.models import Organisation
from iso_core.files import BadValue, Coded, Column, Layout, Table
from settlement.credit.models import OpeningCover, Security
from settlement.credit.rules import ratings
from settlement.credit.rules.instruments import plain
from settlement.opening.parties import PARTICIPANT, read_owners

Form = Security.Form
_ISSUER = (
    "issuer name",
    "issued by",
    "issuing bank",
    "bank",
    "bank name",
    "financial institution",
    "issuer or guarantor",
)
_EXPIRY = (
    *("expiry", "expires", "expires on", "expires at", "expiration", "expiration date", "date of expiry"),
    *("valid until", "valid to", "end date", "maturity", "maturity date"),
)


def _of_a_letter(*headings: str) -> list[str]:
    return [f"{letter} {heading}" for letter in ("lc", "loc", "letter of credit") for heading in headings]


SECURITIES = Layout(
    "a file of securities",
    [
        PARTICIPANT,
        Column("form", "type", "security type", "form of security"),
        Column("amount", "face value", "amount held", numeric=True),
        Column("reference", "number", "instrument number", "lc number", sparse=True),
        Column("issuer", *_ISSUER, *_of_a_letter("issuer", "bank"), optional=True),
        Column("guarantor", "guarantor name", optional=True),
        Column("expiry_date", *_EXPIRY, *_of_a_letter("expiry", "expiry date", "expiration date"), optional=True),
        Column("issuer_agency", "agency", "rating agency", "issuer rated by", optional=True),
        Column("issuer_rating", "rating", "issuer's rating", optional=True),
    ],
    void=["expired", "released", "returned", "refunded", "drawn", "pending", "requested"],
)
LIMITS = Layout(
    "a file of unsecured credit limits",
    [
        PARTICIPANT,
        Column("amount", "limit", "credit limit", "unsecured limit", "unsecured credit limit", numeric=True),
        Column("guarantor", "rests on the rating of", optional=True),
        Column("guarantor_agency", "guarantor rated by", optional=True),
        Column("guarantor_rating", "guarantor's rating", optional=True),
    ],
    foreign=["form", "due_date", "period"],
    void=["expired", "revoked", "pending", "requested", "proposed"],
)
_SPELLINGS = {
    Form.CASH: ("cash collateral", "deposit"),
    Form.LETTER_OF_CREDIT: ("lc", "loc", "sblc", "standby letter of credit"),
    Form.GUARANTEE: ("guaranty", "parental guarantee", "parent company guarantee"),
    Form.ALTERNATIVE: ("other",),
}
_FORMS = {plain(text): form.value for form, more in _SPELLINGS.items() for text in (form.value, form.label, *more)}
_NOTHING = {"", "na", "none", "notapplicable"}  # as `plain` gives them
_NO_EXPIRY = {*_NOTHING, "noexpiry", "never", "evergreen", "openended", "99991231", "12319999", "31129999"}
_MOST, _LONGEST_REFERENCE = 10**12, 100

Key = tuple[int, str]


@dataclass
class Row:
    """An organisation's security or limit as a file gives it. A limit has no form."""

    organisation: Organisation
    terms: OpeningCover

    @property
    def key(self) -> Key:
        return key_of(self.organisation.pk, self.terms)

    def __str__(self) -> str:
        return f"{self.terms.reference or self.terms.form.replace('_', ' ') or 'limit'} of {self.organisation.known_as}"


def read_securities(table: Table) -> dict[int, Row]:
    """Return each sound row of a `securities` file by its index, and note the faults of the others."""
    columns: dict[str, Coded[Any]] = {
        "form": table.parsed("form", _form),
        "amount": table.decimals("amount", 2, least=0, most=_MOST),
        "expiry_date": _expiry_dates(table),
        **{name: table.texts(name) for name in ("reference", "issuer", "guarantor", "issuer_agency", "issuer_rating")},
    }

    def make(_: int, whose: Organisation, *cells: object) -> Row:
        given = _given(dict(zip(columns, cells, strict=True)))
        guarantor = given.pop("guarantor", None)
        if guarantor and (given["form"] == Form.GUARANTEE or "issuer" not in given):
            given["issuer"] = guarantor
        if given["form"] == Form.CASH:  # it has no issuer, and does not expire
            given = {name: given[name] for name in ("form", "amount", "reference") if name in given}
        return Row(whose, OpeningCover(**given))

    rows = table.records(make, read_owners(table), *columns.values())
    first: dict[Key, int] = {}
    for index, row in rows.items():
        if len(row.terms.reference) > _LONGEST_REFERENCE:
            table.fault(index, "reference", f"a reference has at most {_LONGEST_REFERENCE} characters")
        if (earlier := first.setdefault(row.key, index)) != index:
            cause = f"row {table.rows[earlier]} already has this participant and reference. Give each security its own"
            table.fault(index, "reference", cause)
        _read_rating(table, index, row.terms, "issuer")
    return rows


def read_limits(table: Table) -> dict[int, Row]:
    """Return each sound row of a `credit-limits` file by its index, and note the faults of the others."""
    owners = read_owners(table)
    columns: dict[str, Coded[Any]] = {
        "amount": table.decimals("amount", 2, least=0, most=_MOST),
        "issuer": table.texts("guarantor"),
        "issuer_agency": table.texts("guarantor_agency"),
        "issuer_rating": table.texts("guarantor_rating"),
    }
    table.unique("participant", "this participant's limit", owners)
    rows = table.records(
        lambda _, whose, *cells: Row(whose, OpeningCover(**_given(dict(zip(columns, cells, strict=True))))),
        owners,
        *columns.values(),
    )
    for index, row in rows.items():
        if row.terms.issuer_rating and not row.terms.issuer:
            table.fault(index, "guarantor_rating", "no guarantor is named. A participant's own rating goes in ratings")
        _read_rating(table, index, row.terms, "guarantor")
    return rows


def _given(cells: dict[str, Any]) -> dict[str, Any]:
    """Return the cells that say something. An empty one does not, and nor does "N/A"."""
    return {name: cell for name, cell in cells.items() if cell is not None and plain(str(cell)) not in _NOTHING}


def _expiry_dates(table: Table) -> Coded[date | None]:
    reader = table.date_reader(table.cell("expiry_date", index) for index in range(len(table)))
    return table.parsed("expiry_date", lambda text: None if plain(text) in _NO_EXPIRY else reader.parse(text))


def _form(text: str) -> str:
    if plain(text) not in _FORMS:
        raise BadValue(f"it must be one of {', '.join(Form.values)}")
    return _FORMS[plain(text)]


def _read_rating(table: Table, index: int, terms: OpeningCover, whose: str) -> None:
    """Put an agency and its rating as the agency writes them, or note the fault. `whose` is issuer or guarantor."""
    column = f"{whose}_agency"
    if terms.issuer_rating and not terms.issuer_agency:
        table.fault(index, f"{whose}_rating", f"a rating needs its agency, in the column {column}")
    elif terms.issuer_agency:
        try:
            terms.issuer_agency = ratings.agency_named(terms.issuer_agency)
            column = f"{whose}_rating"
            terms.issuer_rating = terms.issuer_rating and ratings.rating_named(terms.issuer_agency, terms.issuer_rating)
        except ValueError as error:
            table.fault(index, column, str(error))


def key_of(organisation_id: int, terms: OpeningCover | Security) -> Key:
    """Return what a security is known by among all that are loaded. A limit is known by its organisation alone."""
    return organisation_id, plain(terms.reference) or terms.form

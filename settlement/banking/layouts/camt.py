"""A bank statement in ISO 20022 camt.053, of any version from 02 to 12."""

import re
from dataclasses import MISSING, fields, replace
from datetime import UTC, date, time
from decimal import Decimal
from enum import Enum
from importlib import import_module
from typing import Any

from lxml import etree
from xsdata.exceptions import ConverterError, ParserError
from xsdata.formats.dataclass.parsers import XmlParser
from xsdata.formats.dataclass.parsers.config import ParserConfig
from xsdata.formats.dataclass.parsers.handlers import LxmlEventHandler

from iso_core.files import BadValue, FileRefused
from iso_core.files.dates import day_at
from iso_core.intervals import ONE_DAY
from settlement.banking.layouts.statements import CURRENCY, Balance, Movement, Statement, one_line
from settlement.banking.rules import is_real

_ROOT = re.compile(r"\{urn:iso:std:iso:20022:tech:xsd:camt\.053\.001\.(0[2-9]|1[0-2])\}Document")
_RETURNS = {"RRTN", "ARET", "AREV", "UPDD", "UPCQ", "RPCR", "PRDD"}  # sub-families of the bank's transaction code
_THE_BANKS = {"INTR", "CHRG", "FEES", "COMM"}


def read_camt(name: str, content: bytes) -> list[Statement]:
    """Return the statements of a file. Nothing outside the file is read, and no entity is expanded."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise FileRefused(f"{name} is damaged or incomplete XML.", details=[one_line(error.msg)[:300]]) from None
    if root.getroottree().docinfo.doctype:
        raise FileRefused(f"{name} has a DOCTYPE, which no bank statement has.")
    if not (version := _ROOT.fullmatch(root.tag)):
        raise FileRefused(f"{name} is XML, but not a camt.053 statement of a version from 02 to 12.")
    document = import_module(f"pyiso20022.camt.camt_053_001_{version[1]}").Document
    config = ParserConfig(class_factory=_build, fail_on_unknown_properties=False, fail_on_converter_warnings=True)
    try:
        parsed = XmlParser(config=config, handler=LxmlEventHandler).parse(root, document)
        return [_statement(each) for each in _at(parsed, "bk_to_cstmr_stmt.stmt") or []]
    except (BadValue, ConverterError, ParserError, ValueError, OverflowError) as error:
        raise FileRefused(f"{name} is not a sound camt.053 file.", details=[one_line(str(error))[:300]]) from None


def _build(kind: Any, given: dict[str, Any]) -> Any:
    """Make an element, even without a child that the schema requires. What is needed is checked as it is read."""
    required = (each.name for each in fields(kind) if each.default is MISSING and each.default_factory is MISSING)
    return kind(**{**dict.fromkeys(required), **given})


def _at(element: Any, *paths: str) -> Any:
    """Return what is at the first of some dotted paths that has anything. The versions differ in their paths."""
    for path in paths:
        found = element
        for step in path.split("."):
            found = getattr(found, step, None)
        if found is not None:
            return found.value if isinstance(found, Enum) else found
    return None


def _statement(given: Any) -> Statement:
    currency = _at(given, "acct.ccy") or next((_at(each, "amt.ccy") for each in (*given.bal, *given.ntry)), CURRENCY)
    statement = Statement(one_line(_at(given, "acct.id.othr.id", "acct.id.iban")), one_line(currency))
    for number, entry in enumerate(given.ntry, 1):
        statement.movements += _movements(f"Entry {number} of statement {one_line(given.id)}", entry)
    first_day = min((each.date for each in statement.movements if not each.is_pending), default=date.max)
    for each in given.bal:
        code = _at(each, "tp.cd_or_prtry.cd")
        if code not in ("OPBD", "PRCD", "CLBD"):
            continue
        if _at(each, "amt.ccy") != currency:
            raise BadValue(f"The balance {code} is not in the account's currency.")
        amount = _signed(f"The balance {code}", each.amt, _at(each, "cdt_dbt_ind"))
        balance = Balance(_day(f"The balance {code}", each.dt), amount, _at(each, "tp.sub_tp.cd") == "INTM")
        if code == "CLBD":
            statement.closing = balance
        else:  # banks date it either on the statement's first day or on the day before
            statement.opening = balance._replace(date=min(balance.date, first_day - ONE_DAY))
    return statement


def _movements(place: str, entry: Any) -> list[Movement]:
    """Return an entry as one movement, or as one for each of its details if their amounts add up to it."""
    side, status = _at(entry, "cdt_dbt_ind"), _at(entry, "sts.cd", "sts.prtry", "sts")
    if not isinstance(status, str):
        raise BadValue(f"{place} does not say whether it is booked.")
    amount, is_pending, when = _signed(place, entry.amt, side), status != "BOOK", _at(entry, "bookg_dt", "val_dt")
    runs = [_at(each, path) for each in entry.ntry_dtls for path in ("btch.msg_id", "btch.pmt_inf_id")]
    whole = Movement(
        place,
        date.max if is_pending and when is None else _day(place, when),
        amount,
        one_line(entry.acct_svcr_ref or entry.ntry_ref),
        memo=one_line(entry.addtl_ntry_inf, *runs),
        currency=one_line(entry.amt.ccy),
        is_reversal=bool(entry.rvsl_ind) or _family(entry) in _RETURNS,
        is_pending=is_pending,
        is_the_banks=_family(entry) in _THE_BANKS,
    )
    details = [detail for each in entry.ntry_dtls for detail in each.tx_dtls]
    if not amount or len(details) < 2:
        return [_with_detail(whole, details[0]) if details else whole] if amount else []
    amounts = [_at(each, "amt", "amt_dtls.tx_amt.amt", "amt_dtls.instd_amt.amt") for each in details]
    if all(_at(each, "ccy") == whole.currency for each in amounts):
        batch = replace(whole, batch_reference=whole.reference, batch_amount=amount, memo=one_line(*runs))
        parts = [
            _with_detail(replace(batch, amount=_signed(place, each, _at(detail, "cdt_dbt_ind") or side)), detail)
            for detail, each in zip(details, amounts, strict=True)
        ]
        if sum(part.amount for part in parts) == amount:
            return [part for part in parts if part.amount]
    described = [_with_detail(whole, each) for each in details]
    memo = one_line(*(text for each in described for text in (each.party, each.memo)))
    return [replace(whole, memo=memo, is_reversal=any(each.is_reversal for each in described))]


def _with_detail(movement: Movement, detail: Any) -> Movement:
    is_reversal = movement.is_reversal or detail.rtr_inf is not None or _family(detail) in _RETURNS
    party = "dbtr" if (movement.amount > 0) != is_reversal else "cdtr"  # a return keeps the parties of what it undoes
    words = list(_at(detail, "rmt_inf.ustrd") or [])
    for each in _at(detail, "rmt_inf.strd") or []:
        words += [*(document.nb for document in each.rfrd_doc_inf), _at(each, "cdtr_ref_inf.ref"), *each.addtl_rmt_inf]
    words += [detail.addtl_tx_inf, _at(detail, "rtr_inf.rsn.cd"), *(_at(detail, "rtr_inf.addtl_inf") or [])]
    own = one_line(_at(detail, "refs.acct_svcr_ref"))
    keeps_reference = not is_real(own) or (is_real(movement.reference) and movement.batch_amount is None)
    return replace(
        movement,
        reference=movement.reference if keeps_reference else own,
        sender_reference=one_line(_at(detail, "refs.end_to_end_id")),
        party=one_line(_at(detail, f"rltd_pties.{party}.nm", f"rltd_pties.{party}.pty.nm")),
        memo=one_line(*words, movement.memo, _at(detail, "refs.pmt_inf_id") if movement.amount < 0 else ""),
        is_reversal=is_reversal,
    )


def _family(element: Any) -> str:
    return _at(element, "bk_tx_cd.domn.fmly.sub_fmly_cd") or ""


def _signed(place: str, amount: Any, side: str | None) -> Decimal:
    value = _at(amount, "value")
    if not isinstance(value, Decimal) or not value.is_finite() or value < 0 or side not in ("CRDT", "DBIT"):
        raise BadValue(f"{place} needs an amount with no sign, and CRDT or DBIT.")
    return value if side == "CRDT" else -value


def _day(place: str, when: Any) -> date:
    if day := _at(when, "dt"):
        return date(day.year, day.month, day.day)
    if not (at := _at(when, "dt_tm")):
        raise BadValue(f"{place} has no date.")
    return day_at(
        date(at.year, at.month, at.day), time(at.hour % 24, at.minute, tzinfo=UTC if at.offset == 0 else None)
    )

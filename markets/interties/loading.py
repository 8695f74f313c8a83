"""Staff's loads of limits, transactions and e-tags."""

from collections import defaultdict
from decimal import Decimal

from iso_core.db import lock
from iso_core.intervals import date_and_he, describe_hour, hour_of
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import mwh
from markets.facilities.loading import Holdings
from markets.interties.layouts import read_limits, read_transactions
from markets.interties.models import Tag, Transaction, TransferLimit, minute_in
from markets.interties.operations import payback_fault, submit_tag
from markets.interties.queries import limits_in
from markets.interties.rules import EMERGENCY, EXPORT, IMPORT, PAYBACK
from markets.interties.scheduling import determine, redetermine

_KEPT_UNTIL_OVER = ("earlier_terms", "capped_mw", "surplus_cap_mw")


def load_limits(loading: Loading) -> Outcome:
    """Post limits. One for the running hour counts from this minute, and any other for its whole hour."""
    rows, outcome = read_limits(loading.source, loading.options), Outcome("limit")
    lock("interties")
    hours = [row.hour for row in rows] or [0]
    stored, made = limits_in(range(min(hours), max(hours) + 1)), []
    for _, hour, direction, path, mw in rows:
        before = stored[hour, direction].get(path)
        if outcome.tally(f"{path} {direction}, {describe_hour(hour)}", None if before is None else mwh(before), mw):
            first = minute_in(hour, loading.now)
            made.append(TransferLimit(hour=hour, from_minute=first, direction=direction, path=path, mw=mw))
    TransferLimit.objects.bulk_create(made, 5000)
    changed = {each.hour for each in made}
    Transaction.objects.filter(hour__in=changed, is_loaded=True).update(allocated_mw=None)
    redetermine(loading.now, changed)
    return outcome


def load_interchange(loading: Loading) -> Outcome:
    """Store transactions as offered and tagged in time, and schedule them at once.

    New MW for a transaction of the running hour count from this minute. For an hour that is over they correct all of
    it, and replace the controller's curtailments.
    """
    rows, outcome = read_transactions(loading.source, loading.options), Outcome("transaction")
    lock("interties")
    holdings, made = Holdings(loading.source.name), []
    existing = Transaction.objects.filter(hour__in={row.hour for row in rows})
    stored = {(each.holding_id, each.hour, each.path, each.service): each for each in existing}
    paybacks: defaultdict[tuple[int, str], dict[int, Decimal]] = defaultdict(dict)
    for each in (each for each in stored.values() if each.service == PAYBACK):
        paybacks[each.hour, each.direction][each.holding_id] = each.offered_mw
    seen: dict[object, int] = {}
    for row in rows:
        if not (held := holdings.find(row.row, row.participant, row.asset, date_and_he(row.hour)[0])):
            continue
        key = held.id, row.hour, row.path, row.service
        if held.kind not in (IMPORT, EXPORT):
            holdings.problems.add(
                row.row, "asset", row.asset, "its kind is not import or export; set that in the asset list"
            )
        elif row.service == EMERGENCY and held.kind != IMPORT:
            holdings.problems.add(row.row, "service", row.service, "only an import can be an emergency one")
        elif seen.setdefault(key, row.row) != row.row:
            holdings.problems.add(row.row, "service", row.service, f"row {seen[key]} already has this transaction")
        elif row.service == PAYBACK:
            paybacks[row.hour, held.kind][held.id] = row.mw
        old, wheel = stored.get(key), row.reference or ""
        before = old and (
            f"{old.offered_mw:.4f} {old.wheel}" if old.offered_mw == old.tagged_mw else "not tagged in full"
        )
        if outcome.tally(f"{row.asset} on {row.path}, {describe_hour(row.hour)}", before, f"{row.mw:.4f} {wheel}"):
            terms: dict[str, object] = {
                "direction": held.kind,
                "wheel": wheel,
                "offered_mw": row.mw,
                "tagged_mw": row.mw,
                "is_loaded": True,
            }
            if old and row.hour >= hour_of(loading.now):
                old.keep_minutes(minute_in(row.hour, loading.now))
                terms |= {name: getattr(old, name) for name in _KEPT_UNTIL_OVER}
            made.append(Transaction(holding_id=held.id, hour=row.hour, path=row.path, service=row.service, **terms))
    for row in (row for row in rows if row.service == PAYBACK):
        total = max(sum(paybacks[row.hour, direction].values(), Decimal(0)) for direction in (IMPORT, EXPORT))
        if fault := payback_fault(row.path, total):
            holdings.problems.add(row.row, "mw", row.mw, fault)
    holdings.problems.refuse_if_any()
    unique, updated = ["holding", "hour", "path", "service"], ["wheel", "offered_mw", "tagged_mw", "is_loaded"]
    updated += _KEPT_UNTIL_OVER
    Transaction.objects.bulk_create(made, 2000, update_conflicts=True, unique_fields=unique, update_fields=updated)
    changed = {each.hour for each in made}
    Transaction.objects.filter(hour__in=changed, is_loaded=True).update(allocated_mw=None)
    determine(loading.now, changed)
    return outcome


def load_tags(loading: Loading) -> Outcome:
    holdings, outcome = Holdings(loading.source.name), Outcome("e-tag")
    for row in read_transactions(loading.source, loading.options, are_tags=True):
        if not (held := holdings.find(row.row, row.participant, row.asset, date_and_he(row.hour)[0])):
            continue
        offered = Transaction.objects.filter(holding=held.id, hour=row.hour, path=row.path, service=row.service).first()
        if offered is None:
            holdings.problems.add(row.row, "tag", row.reference, "nothing was offered for that hour, path and service")
            continue
        old = offered.tags.filter(tag=row.reference).order_by("id").last()
        is_retry = old and old.status == Tag.Status.REJECTED and row.carries_reserves and "reserves" in old.reasons
        if outcome.tally(f"{row.reference}", old.mw if old and not is_retry else None, row.mw):
            tag = submit_tag(
                actor=loading.actor,
                now=loading.now,
                row=offered,
                tag=row.reference or "",
                mw=row.mw,
                source_authority=row.source_authority,
                sink_authority=row.sink_authority,
                carries_reserves=bool(row.carries_reserves),
            )
            if tag.status != Tag.Status.VALID:
                outcome.warnings.append(f"{tag} is {tag.status}. {tag.reasons}".strip())
    holdings.problems.refuse_if_any()
    return outcome

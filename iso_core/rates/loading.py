from iso_core.db import lock
from iso_core.errors import NeedsSecondPerson
from iso_core.files import Problems
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import format_rate
from iso_core.rates.catalogue import RATES
from iso_core.rates.changes import announce, changes_by, require_approval
from iso_core.rates.hooks import rates_changed
from iso_core.rates.layouts import read_rates
from iso_core.rates.models import Rate
from iso_core.rates.queries import current_versions


def load_rates(loading: Loading) -> Outcome:
    """Store a file's new and changed rates, with the approval and the notice that `set_rate` would need for them."""
    rows = read_rates(loading.source, loading.options)
    problems = Problems(loading.source.name)
    for row in rows:
        if row.name not in RATES:
            problems.add(row.row, "name", row.name, f"not a known rate; the rates are {', '.join(RATES)}")
        elif fault := RATES[row.name].fault(row.value):
            problems.add(row.row, "value", row.value, fault)
    problems.refuse_if_any()

    lock("rates")
    stored = {(rate.name, rate.effective_date): format_rate(rate.value) for rate in current_versions()}
    outcome = Outcome("rate")
    rates = [
        Rate(
            name=row.name,
            effective_date=row.effective_from,
            value=row.value,
            recorded_at=loading.now,
            load=loading.load,
        )
        for row in rows
        if outcome.tally(
            f"{row.name} from {row.effective_from}", stored.get((row.name, row.effective_from)), format_rate(row.value)
        )
    ]
    changes = changes_by(rates)
    try:
        require_approval(loading.actor, loading.now, changes)
    except NeedsSecondPerson as need:
        if not loading.is_preview:
            raise
        outcome.warnings.append(f"Loading this needs an approver. {need.message}")
    Rate.objects.bulk_create(rates)
    rates_changed(loading.now, changes)
    announce(loading.now, changes)
    return outcome

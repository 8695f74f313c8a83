from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.jobs.schedules import periodic
from iso_core.money import format_money
from iso_core.rates.hooks import rates_changed
from registration.participants.hooks import approval_blockers, participant_terminated
from registration.participants.models import Participant
from settlement.credit.hooks import demand_cleared, final_statement
from settlement.defaults.charges import follow_changes, follow_rates, watch_payments
from settlement.defaults.following import forget_suspensions
from settlement.defaults.levies import follow_energy
from settlement.defaults.models import DefaultedDebt
from settlement.defaults.offsets import set_off_account
from settlement.defaults.queries import unpaid
from settlement.defaults.restoring import deposit_found_since, follow_drawing, withdraw_demands_under
from settlement.defaults.reworking import figures_of_costs, figures_of_interest, figures_of_share
from settlement.defaults.termination import bring_up_to_date, termination_statement
from settlement.ledger.hooks import drawing_changed, ledger_changed, recover_write_offs, reversal_blockers
from settlement.statements.reworking import reworks
from settlement.statements.rules import COLLECTION_COSTS, DEFAULT_CHARGE, DEFAULT_REFUND, INTEREST, LATE_CHARGE

periodic("watch payments", every=timedelta(minutes=5))(watch_payments)
periodic("follow default charges", every=timedelta(minutes=10))(follow_energy)
ledger_changed.register(follow_changes)
rates_changed.register(follow_rates)
drawing_changed.register(follow_drawing)
demand_cleared.register(withdraw_demands_under)
recover_write_offs.register(set_off_account)
reversal_blockers.register(deposit_found_since)
participant_terminated.register(forget_suspensions)
reworks(figures_of_interest, INTEREST, LATE_CHARGE)
reworks(figures_of_costs, COLLECTION_COSTS)
reworks(figures_of_share, DEFAULT_CHARGE, DEFAULT_REFUND)


@final_statement.register
def _final_statement(actor: Actor, now: datetime, participant: Participant) -> list[str]:
    return termination_statement(now, participant, bring_up_to_date(actor, now, participant.organisation))


@approval_blockers.register
def _nothing_written_off(now: datetime, organisation: Organisation, estimate_mwh: Decimal) -> list[str]:
    debts = DefaultedDebt.objects.filter(item__organisation=organisation).exclude(write_off_date=None)
    return [
        f"{format_money(amount)} of {debt} was written off, and is still unpaid."
        for debt in debts
        if (amount := unpaid(debt.item) - debt.item.outstanding)
    ]

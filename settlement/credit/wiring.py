from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.cases.models import Case
from iso_core.deadlines.operations import deadline_missed
from iso_core.intervals import local_date
from iso_core.jobs.schedules import periodic
from iso_core.loads.kinds import Kind, register_kind
from iso_core.money import ZERO
from registration.applications.hooks import fee_expected, fee_instructions, fee_lookups, fee_received
from registration.participants.hooks import (
    approval_blockers,
    participant_registered,
    participant_terminated,
    termination_blockers,
    transfer_blockers,
)
from registration.participants.models import Participant
from settlement.credit import needs
from settlement.credit.collateral import awaited_deposits
from settlement.credit.models import Deposit, SecurityDemand, payment_instructions
from settlement.credit.operations import deposits
from settlement.credit.operations.demands import record_default
from settlement.credit.operations.lifting import end_suspensions
from settlement.credit.operations.limits import end_limits
from settlement.credit.operations.monitoring import follow_changes, follow_receipts, recalculate
from settlement.credit.operations.releasing import watch_releases
from settlement.credit.operations.securities import look_after_securities
from settlement.credit.positions import Market
from settlement.credit.workflows import CREDIT_STAFF, OUTSTANDING
from settlement.ledger.hooks import awaited_money, deposit_undone, ledger_changed, repayment_series
from settlement.nsi.hooks import Effect, credit_effect, credit_effects
from settlement.nsi.models import Instruction

register_kind(
    Kind(
        "ratings",
        "Credit ratings",
        "participant, agency, rating",
        CREDIT_STAFF,
        "settlement.credit.loading.load_ratings",
    )
)
periodic("recalculate credit", every=timedelta(hours=1))(recalculate)
periodic("follow receipts", every=timedelta(minutes=5))(follow_receipts)
deadline_missed.register(record_default)
participant_terminated.register(end_suspensions)
awaited_money.register(awaited_deposits)
deposit_undone.register(deposits.note_undone)
ledger_changed.register(follow_changes)
repayment_series.register(lambda: deposits.SERIES)
fee_expected.register(deposits.expect_fee)
fee_lookups.register(Deposit.lookup)
approval_blockers.register(needs.applicant_s_shortfall)
transfer_blockers.register(needs.transferee_s_shortfall)


@fee_received.register
def _fee_held(case: Case) -> Decimal:
    deposit = Deposit.of(case)
    return deposit.held if deposit else ZERO


@fee_instructions.register
def _how_to_pay_fee(case: Case) -> str:
    if case.state == "draft":
        return payment_instructions(fee, case.number) if (fee := case.specific.fee) else ""
    deposit = Deposit.of(case)
    return deposit.how_to_pay if deposit else ""


@termination_blockers.register
def _no_demand_outstanding(now: datetime, participant: Participant) -> list[str]:
    demands = SecurityDemand.objects.filter(organisation=participant.organisation, state__in=OUTSTANDING)
    return [f"The demand {each} is outstanding." for each in demands]


@participant_terminated.register
def _wind_up_credit(actor: Actor, now: datetime, participant: Participant) -> None:
    end_limits(actor, now, participant.organisation, "The registration is terminated.")
    look_after_securities(actor, now)


@participant_registered.register
def _keep_its_security(actor: Actor, now: datetime, participant: Participant) -> None:
    watch_releases(now)


@credit_effects.register
def _effects(now: datetime, changed: list[Instruction]) -> dict[int, Effect]:
    before = Market(local_date(now))
    after = before.with_changed(changed)
    parties = {party for each in changed for party in (each.seller, each.buyer)}
    return {party.pk: _difference(before, after, party) for party in parties}


@credit_effect.register
def _effect(now: datetime, changed: list[Instruction], party: Organisation) -> Effect:
    before = Market(local_date(now))
    return _difference(before, before.with_changed(changed), party)


def _difference(before: Market, after: Market, party: Organisation) -> Effect:
    was = before.position(party)
    return Effect(was.security_required, after.position(party).security_required, was.security_held)

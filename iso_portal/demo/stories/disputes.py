"""Counsel awards more than one person may, twice. One award has been approved, and the other waits."""

from datetime import datetime
from decimal import Decimal

from iso_core.cases.operations import make_move
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import approve
from iso_portal.demo.stage import Stage
from settlement.disputes.actions import disputes
from settlement.disputes.models import Dispute
from settlement.disputes.operations import dispute_in_writing, dispute_line
from settlement.statements.models import Kind, StatementLine


def story(stage: Stage) -> None:
    def decide(now: datetime, case: Dispute, credit: str, note: str) -> Proposal:
        """Acknowledge a dispute, and send its decision as counsel's page does."""
        counsel, action = stage.actor("counsel"), disputes.moves["decide"]
        make_move(counsel, now, case, "acknowledge", accountable="The Vice President, Markets")
        attempt = action.begin(counsel, now, case.number)
        form = action.form({"outcome": "upheld", "credit": credit, "note": note}, **action.options_for(attempt))
        form.full_clean()
        action.perform(attempt, form)
        proposal: Proposal = attempt.proposal
        return proposal

    def above_the_claim(now: datetime) -> None:
        lines = StatementLine.objects.filter(statement__issue__kind=Kind.FINAL, basis=StatementLine.Basis.INITIAL)
        case = dispute_line(
            actor=stage.member(now, "TALL"),
            now=now,
            line=lines.filter(asset_code="TAL1", code="energy_purchased").latest("id"),
            basis="We were billed for a feeder that was out of service on the 9th.",
            claimed=Decimal(1800),
        )
        proposal = decide(now, case, "2450", "The feeder was out on the 10th as well.")
        approve(actor=stage.actor("approver"), now=now, proposal=proposal, note="The outage log shows both days.")

    def above_the_limit(now: datetime) -> None:
        case = dispute_in_writing(
            actor=stage.member(now, "DAYD"),
            now=now,
            matter=Dispute.Matter.CONDUCT,
            basis="The ISO's wrong estimate made us carry a letter of credit that we did not need.",
            solution="Repay the bank's fees of $140,000.",
            informal_efforts="Two calls with credit staff.",
            contact="legal@daydream.example",
            signatory="Rip Van Winkle, President",
            is_officer=True,
        )
        decide(now, case, "140000", "The estimate was ours, and the fees are proved.")

    stage.ago(5, above_the_claim)
    stage.ago(1, above_the_limit)

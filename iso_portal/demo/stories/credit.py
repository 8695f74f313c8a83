"""Everyone who needs cover has it, until a downgrade leaves one retailer short.

A trader misses a demand for security, and a deal waits for an answer.
"""

from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from settlement.credit.operations import demands, limits, monitoring, securities
from settlement.credit.positions import Market
from settlement.ledger.operations import record_receipt
from settlement.nsi import operations as instructions

RATINGS = [
    ("MAKE", "S&P", "A"),
    ("MAKE", "Moody's", "Baa1"),
    ("TALL", "DBRS", "A (high)"),
    ("NOWH", "S&P", "AA"),
    ("JACK", "Fitch", "BBB"),
    ("MIRA", "S&P", "A-"),
]
MILLION = Decimal(10**6)


def story(stage: Stage) -> None:
    def provide_cover(now: datetime) -> None:
        analyst, today = stage.actor("credit"), local_date(now)
        stage.load(analyst, now, "ratings", "ratings.csv", "participant,agency,rating", RATINGS)
        # Sized for a dear winter, so that the shortfall in this story is the only one.
        for position in Market(today, Decimal(190)).positions():
            if not position.obligation:
                continue
            member = stage.member(now, position.participant)
            if position.rating_limit:
                limit = limits.request_limit(actor=member, now=now, requested=position.rating_limit)
                limits.recommend(actor=analyst, now=now, case=limit, amount=position.rating_limit)
                limits.grant(actor=stage.actor("approver"), now=now, case=limit)
            if (needed := position.obligation - position.rating_limit) > 0 and position.participant != "MIRA":
                security = securities.submit_security(
                    actor=member,
                    now=now,
                    form="letter_of_credit",
                    amount=(needed // MILLION + 1) * MILLION,
                    issuer="Bank of Erewhon",
                    reference=f"LC-{position.participant}-1",
                    issuer_agency="S&P",
                    issuer_rating="A+",
                    expiry_date=stage.today + timedelta(days=40 if position.participant == "MAKE" else 280),
                )
                securities.accept_security(actor=analyst, now=now, case=security)

    def top_up(now: datetime) -> None:
        """Mirage keeps only just enough, which is why a downgrade hurts."""
        position = Market(local_date(now)).position(stage.participant("MIRA").organisation)
        if position.shortfall:
            cash = securities.submit_security(
                actor=stage.member(now, "MIRA"),
                now=now,
                form="cash",
                amount=(position.shortfall // MILLION + 1) * MILLION,
            )
            deposit(now, "MIRA", cash.amount, f"WIRE-{cash}", cash.number)
            securities.accept_security(actor=stage.actor("credit"), now=now, case=cash)

    def deposit(now: datetime, payer: str, amount: Decimal, reference: str, memo: str) -> None:
        cashier, today = stage.actor("settlement"), local_date(now)
        record_receipt(actor=cashier, now=now, reference=reference, day=today, amount=amount, payer=payer, memo=memo)

    def mislay_deposit(now: datetime) -> None:
        """A deposit is paid from a parent company's account and quotes nothing, so staff have to move it."""
        cash = securities.submit_security(actor=stage.member(now, "TALL"), now=now, form="cash", amount=Decimal(75_000))
        deposit(now, "BEANPOLE HOLDINGS", cash.amount, "WIRE-70415", "Collateral")
        securities.accept_security(actor=stage.actor("credit"), now=now, case=cash)

    def downgrade(now: datetime) -> None:
        top_up(now)
        mirage = stage.participant("MIRA").organisation
        monitoring.set_rating(actor=stage.actor("credit"), now=now, organisation=mirage, agency="S&P", rating="BB+")

    def demand(now: datetime) -> None:
        demands.demand(
            actor=stage.actor("credit"),
            now=now,
            organisation=stage.participant("HOCU").organisation,
            ground="review",
            amount=Decimal(150_000),
            note="Your parent company has withdrawn its support.",
        )

    def propose(now: datetime) -> None:
        generator, month = stage.actor("generator"), stage.periods[-1].shifted(2)
        deal = instructions.draft(
            actor=generator,
            now=now,
            name=f"{month.name} block",
            seller_code="JACK",
            source_code="JAC2",
            buyer_code="MAKE",
            sink_code="MAK2",
            hours=month.hours,
            mwh=Decimal(60),
        )
        instructions.submit(actor=generator, now=now, instruction=deal)

    stage.ago(32, provide_cover)
    stage.ago(32, top_up)
    for back in range(31, 0, -2):
        stage.ago(back, lambda now: monitoring.recalculate(now=now), hour=6)
    stage.ago(7, demand)
    stage.ago(2, mislay_deposit)
    stage.ago(1, propose)
    stage.at(stage.now, downgrade)

"""The kinds of opening file, in the order in which they are loaded."""

from dataclasses import replace

from iso_core.accounts.roles import Role
from iso_core.loads import kinds
from iso_core.loads.kinds import Kind
from settlement.credit.queries import STAFF_READERS
from settlement.credit.workflows import CREDIT_STAFF
from settlement.cycle.takeover import missing_opening_files
from settlement.ledger.journals import CASHIERS
from settlement.ledger.queries import BOOKKEEPERS
from settlement.opening.cases import DISPUTES_FILE, WAIVERS_FILE
from settlement.opening.setup.files import files_to_come

missing_opening_files.register(files_to_come)


def register_kind(kind: Kind) -> None:
    """Register a kind of opening file. The upload page lists these together, and leads from each back to the set-up."""
    kinds.register_kind(replace(kind, group="Opening data", next_step=("Continue the set-up", "opening:setup")))


register_kind(
    Kind(
        "statuses",
        "Participants' statuses",
        "participant, status; optional registered_date, suspended_date, last_date, estimate_mwh",
        (Role.ISO_REGISTRATION,),
        "settlement.opening.statuses.load_statuses",
        template=(
            *("participant", "status", "registered_date", "suspended_date", "last_date", "estimate_mwh"),
            *("participant_name", "active_assets"),
        ),
        template_rows="settlement.opening.statuses.template_rows",
    )
)
register_kind(
    Kind(
        "agents",
        "Agents already appointed",
        "participant, agent, scope; optional agent_name, start_date, end_date",
        (Role.ISO_REGISTRATION,),
        "settlement.opening.agents.load_agents",
        template=("participant", "agent", "agent_name", "scope", "start_date", "end_date"),
    )
)
register_kind(
    Kind(
        "contacts",
        "Contacts",
        "participant, email; optional name, roles, billing_email, address, gst_number, gst_exempt",
        (Role.ISO_REGISTRATION,),
        "settlement.opening.contacts.load_contacts",
        template=(
            *("participant", "participant_name", "email", "name", "roles"),
            *("billing_email", "address", "gst_number", "gst_exempt"),
        ),
        template_rows="settlement.opening.contacts.template_rows",
    )
)
register_kind(
    Kind(
        "billed",
        "Billed by an earlier system",
        "participant, period, asset, code, amount; optional mwh",
        (Role.ISO_SETTLEMENT, Role.ISO_ADMINISTRATOR),
        "settlement.opening.billed.load_billed",
        template=("participant", "period", "asset", "code", "amount", "mwh"),
    )
)
register_kind(
    Kind(
        "balances",
        "Balances brought forward",
        "participant, reference, due_date, amount; optionally period and interest_charged_date",
        CASHIERS,
        "settlement.opening.balances.load_balances",
        readers=BOOKKEEPERS,
        template=("participant", "reference", "due_date", "amount", "period", "interest_charged_date"),
    )
)
register_kind(
    Kind(
        "securities",
        "Security already held",
        "participant, form, amount, reference; optionally issuer, expiry_date, issuer_agency and issuer_rating",
        CREDIT_STAFF,
        "settlement.opening.cover.load_securities",
        readers=STAFF_READERS,
        template=(
            "participant",
            "form",
            "amount",
            "reference",
            "issuer",
            "expiry_date",
            "issuer_agency",
            "issuer_rating",
        ),
    )
)
register_kind(
    Kind(
        "credit-limits",
        "Unsecured limits already granted",
        "participant, amount; optionally guarantor, guarantor_agency and guarantor_rating",
        CREDIT_STAFF,
        "settlement.opening.cover.load_limits",
        readers=STAFF_READERS,
        template=("participant", "amount", "guarantor", "guarantor_agency", "guarantor_rating"),
    )
)
register_kind(WAIVERS_FILE)
register_kind(DISPUTES_FILE)

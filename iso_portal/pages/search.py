"""One search box for everything that has a name or a number, within what the actor may see."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet
from django.http import HttpResponse
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.whose import of_one_owner
from iso_core.cases.queries import cases
from iso_core.money import format_money
from iso_core.web import columns, formats
from iso_core.web.access import Request, signed_in
from iso_core.web.forms import done
from iso_core.web.tables import SearchForm, Table, list_page
from registration.participants.queries import holdings, participants
from settlement.ledger.describing import what_it_is
from settlement.ledger.naming import account_name
from settlement.ledger.queries import BOOKKEEPERS, payments
from settlement.nsi.queries import current_versions
from settlement.statements.queries import statements

MOST_OF_A_KIND = 15
PAYMENT = "Receipt or payment"
FOUND = of_one_owner()  # each query in `find` keeps to the organisation acted for, and to an agent's scope


class Found(NamedTuple):
    kind: str
    key: str
    description: str
    url: str


class FoundTable(Table):
    row_type, whose = Found, FOUND

    key = columns.LinkColumn("ID or number", linkify=lambda record: record.url)
    kind = columns.Column()
    description = columns.Column()


def find(actor: Actor, text: str) -> Iterator[Found]:
    """Yield what the actor can see that has the text in its name, ID or number."""

    def anywhere(*fields: str) -> Q:
        return Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR)

    # A short ID may be part of many names, so the row whose key is the very text comes first.
    named = participants(actor).filter(anywhere("code", "organisation__name"))
    for participant in _exact_first(named, "code", text)[:MOST_OF_A_KIND]:
        yield Found("Participant", participant.code, participant.organisation.name, participant.get_absolute_url())
    for holding in holdings(actor).filter(anywhere("asset__code", "asset__name"))[:MOST_OF_A_KIND]:
        holder = holding.participant
        yield Found(
            "Asset",
            holding.asset.code,
            f"{holding.asset.name}, held by {holder.organisation}",
            holder.get_absolute_url(),
        )
    for case in cases(actor).filter(anywhere("number", "title"))[:MOST_OF_A_KIND]:
        yield Found(case.workflow.title, case.number, f"{case.title}, {case.organisation}", case.get_absolute_url())
    for instruction in current_versions(actor).filter(anywhere("number", "name"))[:MOST_OF_A_KIND]:
        yield Found("Instruction", instruction.number, instruction.name, instruction.get_absolute_url())
    for statement in statements(actor).filter(anywhere("number"))[:MOST_OF_A_KIND]:
        yield Found("Statement", statement.number, f"{statement.title}, {statement.name}", statement.get_absolute_url())
    if actor.has(*BOOKKEEPERS):
        yield from _in_the_ledger(actor, text)


def _exact_first(rows: QuerySet[Any], key: str, text: str) -> QuerySet[Any]:
    is_exact = ExpressionWrapper(Q((f"{key}__iexact", text)), BooleanField())
    return rows.order_by(is_exact.desc(), *rows.query.order_by)


def _in_the_ledger(actor: Actor, text: str) -> Iterator[Found]:
    """Yield the account with the text as its reference, and the payments that have it in their bank reference."""
    for organisation in Organisation.objects.filter(reference__iexact=text):
        url = reverse("ledger:account", args=[organisation.reference])
        yield Found("Account", organisation.reference, account_name(organisation), url)
    for payment in _exact_first(payments(actor).filter(reference__icontains=text), "reference", text)[:MOST_OF_A_KIND]:
        whose = f", {account_name(payment.organisation)}" if payment.organisation else ""
        description = f"{what_it_is(payment)}: {format_money(payment.amount)} on {formats.day(payment.date)}{whose}"
        yield Found(PAYMENT, payment.reference, description, payment.get_absolute_url())


@signed_in
def search(request: Request) -> HttpResponse:
    form = SearchForm(request.GET)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    found = list(find(request.actor, text)) if text else []
    # A bank reference often quotes a statement's number or an ID, and that should still open at once.
    meant = [each for each in found if each.kind != PAYMENT or each.key.upper() == text.upper()]
    if len(meant) == 1 and meant[0].key.upper() == text.upper():
        return done(request, meant[0].url)
    return list_page(
        request,
        FoundTable,
        found,
        title=f"Search for “{text}”" if text else "Search",
        owner=request.actor.organisation,
        export=False,
        empty="Nothing found",
        hint="Try part of a name, an ID or a number.",
    )

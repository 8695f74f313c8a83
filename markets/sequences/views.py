"""The pages of the two checklists."""

from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from iso_core.money import dollars
from iso_core.web.access import Request
from markets.directives.queries import is_suspended
from markets.dispatch.minutes import price_now
from markets.dispatch.queries import held_at
from markets.dispatch.shedding import is_unattended
from markets.facilities.access import staff
from markets.sequences.actions import ACTIONS
from markets.sequences.checklists import CALM, FORECAST, MANAGED, PASSING, PRESENT, Checklist
from markets.sequences.rules import Button, State
from markets.sequences.shortfall import shortfall_checklist
from markets.sequences.situation import HOURS_AHEAD, Situation
from markets.sequences.surplus import surplus_checklist

_TONES = {PRESENT: "bad", FORECAST: "warn", PASSING: "info", MANAGED: "warn", CALM: "good"}
_BADGES = {
    State.NEXT: ("Do next", "bad"),
    State.TO_DO: ("To do", "warn"),
    State.IN_USE: ("In use", "good"),
    State.UNDO: ("Undo now", "info"),
    State.UNDO_LATER: ("Undo later", "neutral"),
    State.UNAVAILABLE: ("None left", "neutral"),
    State.NOT_NEEDED: ("Not needed", "neutral"),
}
_LOAD_IS_OFF = "Load is off", "bad"


class Link(NamedTuple):
    """A button as the page draws it. One that has a `question` acts at once, and has no form."""

    title: str
    url: str
    tone: str
    question: str


def _links(checklist: str, buttons: list[Button], is_called_for: bool) -> list[Link]:
    found = []
    for at, each in enumerate(buttons):
        action = ACTIONS[checklist][each.action]
        url = reverse(f"dispatch:{checklist}-{each.action}", query=dict(each.suggested))
        tone = "small primary" if is_called_for and not at else "small"
        question = f"{action.title}? {action.intro}" if action.page.is_button else ""
        found.append(Link(each.title or action.title, url, tone, question))
    return found


def _page(request: Request, checklist: Checklist, intro: str) -> HttpResponse:
    name, now, situation = checklist.name, request.now, checklist.situation
    proposal, cents, unattended = situation.proposal, price_now(now), is_unattended(now)
    rows = [
        (
            line,
            *(_LOAD_IS_OFF if line.name == "shed" and line.state == State.IN_USE else _BADGES[line.state]),
            _links(name, line.forward, line.state == State.NEXT),
            _links(name, line.back, line.state == State.UNDO),
        )
        for line in checklist.lines
    ]
    shown = {
        "title": f"Supply {name}",
        "intro": intro,
        "checklist": checklist,
        "tone": "bad" if checklist.shed_mw else _TONES[checklist.condition],
        "rows": rows,
        "proposal": proposal,
        "proposed_price": proposal and dollars(proposal.plan.price),
        "price": None if cents is None else dollars(cents),
        "is_unattended": unattended,
        "is_due": proposal and not unattended and (proposal.is_new or cents is None),
        "held": held_at(now),
        "is_suspended": is_suspended(now),
        "dispatch": f"dispatch:{name}-dispatch",
        "hours_ahead": HOURS_AHEAD,
    }
    return render(request, "sequences/checklist.html", shown)


@staff
def shortfall(request: Request) -> HttpResponse:
    intro = "Work down the list while supply is short, and back up it as that passes. Rule 202.2."
    return _page(request, shortfall_checklist(Situation(request.now)), intro)


@staff
def surplus(request: Request) -> HttpResponse:
    intro = "Work down the list while $0 offers exceed the demand, and back up it as that passes. Rule 202.5."
    return _page(request, surplus_checklist(Situation(request.now)), intro)

"""The one page handler, which serves every action to a browser."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import Model
from django.http import HttpResponse, HttpResponseNotAllowed
from django.shortcuts import render
from django.utils import timezone

from iso_core.actions.declaring import Action, Attempt, Place
from iso_core.actions.repeats import digest_of_sending, earlier_sending, remember_sending
from iso_core.errors import Forbidden, Refusal
from iso_core.web.access import Request
from iso_core.web.forms import done
from iso_core.words import some_of

AGAIN = "send_again_after"  # the field by which a person says that they do mean to repeat a form


def page(action: Action) -> Callable[..., HttpResponse]:
    """Return the view of an action, for a URL pattern whose one parameter, if it has any, is the key of the row."""

    @action.access
    def view(request: Request, *in_order: object, **by_name: object) -> HttpResponse:
        return serve(action, request, *in_order, *by_name.values())

    view.action = action  # type: ignore[attr-defined]
    if not action.on:  # a link to it is then left out while it is not allowed
        view.is_offered = lambda actor: action.is_offered(Attempt(actor, timezone.now()))  # type: ignore[attr-defined]
    return view


def serve(action: Action, request: Request, key: object = None) -> HttpResponse:
    """Show an action's form, or act on it. A refusal is shown on the form, which keeps what was typed."""
    attempt = action.begin(request.actor, request.now, key)
    attempt.query = request.GET
    if request.method != "POST":
        if action.page.is_button:
            return HttpResponseNotAllowed(["POST"])
        action.check(attempt)
        return _show(action, request, attempt, _blank_form(action, attempt))
    form = action.form(request.POST, request.FILES, **action.options_for(attempt))
    try:
        action.check(attempt)
        if not form.is_valid():
            if action.page.is_button:
                faults = [str(fault) for faults in form.errors.values() for fault in faults]
                raise Refusal("That could not be done. Load the page again, and try once more.", details=faults)
            return _show(action, request, attempt, form)
        if action.page.preview and "preview" in request.POST:
            attempt.given = form.cleaned_data
            return _show(action, request, attempt, form, action.page.preview(attempt))
        if action.commits_in_parts:
            action.perform(attempt, form)
            return _answer(action, request, attempt)
        return _act_once(action, request, attempt, form)
    except Refusal as refusal:
        return _refuse(action, request, attempt, form, refusal)


def _blank_form(action: Action, attempt: Attempt) -> forms.BaseForm:
    """Return the form as it first appears. A link can fill in its fields, by naming them in the address."""
    options = action.options_for(attempt)
    linked = {name: value for name, value in attempt.query.items() if name in action.form.base_fields}
    return action.form(**{**options, "initial": {**linked, **options.get("initial", {})}})


@transaction.atomic
def _act_once(action: Action, request: Request, attempt: Attempt, form: forms.BaseForm) -> HttpResponse:
    """Perform the action, unless this person has just sent the same form and has not said that they mean it."""
    user = attempt.actor.user
    if action.is_repeatable or user is None:
        action.perform(attempt, form)
        return _answer(action, request, attempt)
    digest = digest_of_sending(action, attempt, form)
    earlier = earlier_sending(user, attempt.now, digest)
    if earlier and request.POST.get(AGAIN) != str(earlier.pk):
        return _show(action, request, attempt, form, {"sent_before": earlier})
    action.perform(attempt, form)
    response = _answer(action, request, attempt)
    if not attempt.proposal:  # a proposal notices its own repeats while it waits, and is remembered if it is approved
        remember_sending(user, attempt.now, digest, attempt.word(action.done), response.get("Location", ""))
    return response


def _answer(action: Action, request: Request, attempt: Attempt) -> HttpResponse:
    if attempt.proposal:
        messages.info(request, f"Nothing has changed yet. {attempt.proposal} waits for a second person.")
        return done(request, attempt.proposal)
    for warning in attempt.warnings:
        messages.warning(request, warning)
    if action.page.answer:
        return action.page.answer(request, attempt)
    return done(request, _place(action.page.then or action.page.back, attempt), attempt.word(action.done))


def _refuse(action: Action, request: Request, attempt: Attempt, form: forms.BaseForm, refusal: Refusal) -> HttpResponse:
    is_forbidden = isinstance(refusal, Forbidden)
    if not action.page.is_button:
        return _show(action, request, attempt, form, {"refused": refusal}, status=403 if is_forbidden else 200)
    if is_forbidden:
        raise refusal
    messages.error(request, f"{refusal.headline} {some_of(refusal.details, joiner=' ')}".strip())
    return done(request, _place(action.page.back, attempt))


def _show(
    action: Action,
    request: Request,
    attempt: Attempt,
    form: forms.BaseForm,
    more: Mapping[str, object] | None = None,
    status: int = 200,
) -> HttpResponse:
    look = action.page
    shown: dict[str, Any] = {
        "title": attempt.word(look.heading) or action.title,
        "intro": attempt.word(look.intro) or action.intro,
        "submit": look.submit or action.title,
        "cancel": _place(look.back, attempt),
        "danger": look.is_dangerous,
        "form": form,
        "row": attempt.row,
    }
    return render(request, look.template, {**shown, **look.context(attempt), **(more or {})}, status=status)


def _place(place: Place, attempt: Attempt) -> str | Model:
    return place(attempt) if callable(place) else place

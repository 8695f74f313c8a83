"""An action is one thing that a person or a system can do. It is declared once, and its page and API route follow.

Both pass through `Action.begin` and `Action.perform`, so neither can leave out a check.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from typing import Any, TypeAlias, TypeVar

from django import forms
from django.db import transaction
from django.db.models import Model
from django.http import HttpResponse
from django.utils.module_loading import autodiscover_modules

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import STAFF, Role, role_names
from iso_core.accounts.whose import follow
from iso_core.actions.forms import ActionForm
from iso_core.actions.subjects import Row, Value
from iso_core.errors import Conflict, Forbidden, NeedsSecondPerson, Refusal
from iso_core.hooks import Hook
from iso_core.registry import Registry
from iso_core.web.access import Access, Request
from iso_core.web.tables import Table

T = TypeVar("T")


@dataclass
class Attempt:
    """One use of an action: by whom, when and on what. Once it is performed, it has its `result` or its `proposal`."""

    actor: Actor
    now: datetime
    row: Any = None
    query: Mapping[str, Any] = field(default_factory=dict)  # the parameters in a page's address
    given: dict[str, Any] = field(default_factory=dict)  # what the form cleaned
    result: Any = None  # what the operation returned
    proposal: Any = None  # set in place of a result, if a second person has to approve
    warnings: Sequence[str] = ()  # the form's `warnings` afterwards, such as what was noticed in a file
    _answers: dict[object, Any] = field(default_factory=dict)

    def ask(self, question: Callable[[Actor], T]) -> T:
        """Return the answer to a question about the actor, working it out only once."""
        if question not in self._answers:
            self._answers[question] = question(self.actor)
        return self._answers[question]

    def word(self, words: "Words") -> str:
        """Return some words for this attempt. In a plain string, {row}, {result} and {given[name]} are filled in."""
        return words(self) if callable(words) else words.format(row=self.row, result=self.result, given=self.given)


Words: TypeAlias = str | Callable[[Attempt], str]
Place: TypeAlias = str | Callable[[Attempt], str | Model]  # a URL name, an address, or a row that has a page
Guard: TypeAlias = Callable[[Attempt], object]  # it raises a `Refusal` if the action is not allowed now

# `iso_core.proposals` answers this, by storing the form for a second person to approve.
proposal_needed: Hook[["Action", Attempt, forms.BaseForm, NeedsSecondPerson], Any] = Hook("proposal_needed")


def its_row(attempt: Attempt) -> Any:
    """Return the row that was acted on. As a `Place`, this is the row's own page."""
    return attempt.row


def its_result(attempt: Attempt) -> Any:
    """Return what the operation returned. As a `Place`, this is that row's own page."""
    return attempt.result


def only_if(holds: Callable[[Attempt], object], otherwise: Words, *, code: str = "", rule: str = "") -> Guard:
    """Return a guard for an action's `when`. It refuses as a conflict, or with `code` as a plain refusal."""

    def guard(attempt: Attempt) -> None:
        if not holds(attempt):
            raise (Refusal if code else Conflict)(attempt.word(otherwise), code=code, rule=rule)

    return guard


@dataclass(frozen=True, kw_only=True)
class Page:
    """How an action looks in a browser. Nothing here decides whether it is allowed."""

    heading: Words = ""  # by default, the action's title
    intro: Words = ""  # by default, the action's intro
    submit: str = ""  # by default, the action's title
    back: Place = "home"  # where Cancel leads, and where a button's refusal is shown
    then: Place = ""  # where to go once it is done; by default, back
    is_button: bool = False  # it is sent by a `post_button` on another page, and has no page of its own
    is_dangerous: bool = False
    is_listed: Callable[[Attempt], object] = lambda attempt: True  # among the ways to start a case
    template: str = "ui/form_page.html"
    context: Callable[[Attempt], Mapping[str, object]] = lambda attempt: {}
    # A submit button named "preview" shows the valid form again with this added to its context, and does nothing.
    preview: Callable[[Attempt], Mapping[str, object]] | None = None
    answer: Callable[[Request, Attempt], HttpResponse] | None = None  # in place of going on to `then`


@dataclass(frozen=True, eq=False)
class Action:
    """Who may do something, to what and when, the form that they fill in, and the operation that does it.

    The operation is called with `actor`, `now`, the row if there is one, and the form's cleaned fields.
    """

    name: str
    title: str
    access: Access
    operation: Callable[..., Any]
    form: type[forms.Form] = ActionForm
    intro: str = ""
    _: KW_ONLY
    on: Row | Value | None = None
    owners: tuple[str, ...] = ()  # paths from the row to the organisations whose users may act; by default, the row's
    when: Guard | None = None
    is_done: Callable[[Any], object] = lambda row: False  # on such a row it has no button, and a repeat does nothing
    approvers: tuple[Role, ...] = ()  # one of them must approve every use
    may_be_proposed: bool = False  # its operation sometimes calls `Actor.require_second_person`
    is_repeatable: bool = False  # sending the same form twice does no harm, so the page does not ask first
    kept_in_bulk: tuple[str, ...] = ()  # fields that, when it is done in bulk, keep what each row's form first shows
    commits_in_parts: bool = False  # its operation makes transactions of its own, so none is put around it
    form_options: Callable[[Attempt], Mapping[str, Any]] = lambda attempt: {}  # such as `initial`
    done: Words = "Saved."
    page: Page = Page()
    many: bool = False  # on a desk: the operation returns a list of rows
    returns: type[Table] | None = None  # on a desk: the table of what the operation returns, if it is not the desk's
    group: str = ""  # set by `declare`

    @property
    def key(self) -> str:
        """The name that no other action has, such as "dispute.decide"."""
        return f"{self.group}.{self.name}"

    @property
    def owner_paths(self) -> tuple[str, ...]:
        return self.owners or (self.on.whose.owners if self.on and self.on.whose else ())

    def begin(self, actor: Actor, now: datetime, key: object = None) -> Attempt:
        """Return an attempt on the row with that key, or refuse if the actor lacks the role or does not own the row."""
        if not self.access.admits(actor):
            raise Forbidden(self.access.explanation_for(actor))
        attempt = Attempt(actor, now, self.on.find(actor, key) if self.on else None)
        if not self._is_owner(attempt):
            raise Forbidden(f"“{self.title}” on {attempt.row} belongs to another party.")
        return attempt

    def check(self, attempt: Attempt) -> None:
        """Refuse if the action is not allowed now."""
        if self.when and not self._is_done(attempt):
            self.when(attempt)

    def is_offered(self, attempt: Attempt) -> bool:
        """Return whether the attempt's actor could do this now, and so whether it is worth a button."""
        if not self.access.admits(attempt.actor) or not self._is_owner(attempt) or self._is_done(attempt):
            return False
        try:
            self.check(attempt)
        except Refusal:
            return False
        return True

    def options_for(self, attempt: Attempt) -> dict[str, Any]:
        """Return the keywords with which the form is made."""
        known = {"actor": attempt.actor, "row": attempt.row, "case": attempt.row}
        return {**(known if issubclass(self.form, ActionForm) else {}), **self.form_options(attempt)}

    def perform(self, attempt: Attempt, form: forms.BaseForm) -> None:
        """Carry out an attempt with its valid form, all or nothing. If it needs a second person, propose it to them."""
        self.check(attempt)
        attempt.given = form.cleaned_data
        if self._is_done(attempt):
            attempt.result = attempt.row
            return
        try:
            # The operation runs before approval is asked for, so that nobody is asked to approve what it would refuse.
            with nullcontext() if self.commits_in_parts else transaction.atomic():
                result = self.take(attempt.actor, attempt.now, attempt.row, attempt.given)
                self._require_approval(attempt.actor)
            attempt.result, attempt.warnings = result, getattr(form, "warnings", ())
        except NeedsSecondPerson as need:
            if attempt.actor.seconded_by:
                raise
            (attempt.proposal,) = proposal_needed(self, attempt, form, need)

    def take(self, actor: Actor, now: datetime, row: Any, given: Mapping[str, Any]) -> Any:
        """Call the operation, and return its result."""
        return self.operation(actor=actor, now=now, **given, **({self.on.keyword: row} if self.on else {}))

    def _is_done(self, attempt: Attempt) -> bool:
        return attempt.row is not None and bool(self.is_done(attempt.row))

    def _is_owner(self, attempt: Attempt) -> bool:
        if attempt.actor.is_staff or not self.owner_paths:
            return True
        owners = [follow(attempt.row, path) for path in self.owner_paths]
        return attempt.actor.organisation is not None and attempt.actor.organisation in owners

    def _require_approval(self, actor: Actor) -> None:
        if self.approvers:
            because = f"This needs approval by a second person, with the {role_names(self.approvers, ' or ')} role."
            whose = None if self.approvers[0] in STAFF else actor.organisation
            actor.require_second_person(*self.approvers, because=because, organisation=whose)


ACTIONS: Registry[Action] = Registry("action")


def declare(group: str, action: Action) -> Action:
    """Register an action as one of a group's, such as its app's, and return it."""
    declared = replace(action, group=group)
    ACTIONS[declared.key] = declared
    return declared


def all_actions() -> Sequence[Action]:
    """Return every action that the installed apps declare."""
    autodiscover_modules("actions", "desks")
    return list(ACTIONS.values())


def find_action(key: str) -> Action | None:
    """Return the action that has a key, if there is one."""
    return next((each for each in all_actions() if each.key == key), None)

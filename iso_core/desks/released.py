"""Released names that the product no longer uses. `Act` stands in for a declared action."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from iso_core.accounts.actors import Actor
from iso_core.actions.declaring import Action, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.forms import CaseForm
from iso_core.web.access import Access
from iso_core.web.tables import Table


@dataclass(frozen=True)
class Act:
    name: str
    title: str
    access: Access
    operation: Callable[..., Any]
    form: type[CaseForm] = CaseForm
    intro: str = ""
    on: Callable[[Any], bool] | None = None
    many: bool = False
    returns: type[Table] | None = None
    done: Callable[[Any], str] = lambda result: "Saved."

    def take(self, actor: Actor, now: datetime, row: Any, given: dict[str, Any]) -> Any:
        return self.operation(actor=actor, now=now, **given, **({"row": row} if row else {}))


def as_action(act: Act | Action) -> Action:
    """Return the action that an `Act` stands for, or an action as it is."""
    if isinstance(act, Action):
        return act
    applies = act.on
    return Action(
        act.name,
        act.title,
        act.access,
        act.operation,
        act.form,
        act.intro,
        on=EACH_ROW if applies else None,
        when=only_if(lambda attempt: not applies or applies(attempt.row), "That does not apply to {row} now."),
        done=lambda attempt: act.done(attempt.result),
        many=act.many,
        returns=act.returns,
    )

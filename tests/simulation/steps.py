"""The steps of a history, of years or of a day: drawing them, and printing them as a test."""

from typing import NamedTuple


class Step(NamedTuple):
    """An act and its terms. `when` is a date as text, or a day's minute."""

    when: str | int
    act: str
    terms: dict


def draw_steps(dice, acts, count, when):
    """Return random steps in order. Each draw leaves some acts out and favours others, so that rare mixes come up.

    `acts` says, for each act, how often it comes and what each of its terms is drawn from. `when()` draws a time.
    """
    weights = [weight * dice.choice((0, 1, 1, 1, 3)) for weight, _ in acts.values()]
    steps = []
    for act in dice.choices(list(acts), weights, k=count):
        terms = {name: each(dice) if callable(each) else dice.choice(each) for name, each in acts[act][1].items()}
        steps.append(Step(when(), act, terms))
    return sorted(steps, key=lambda step: step.when)


def as_test(history, name):
    """Return the source of a test that lives a history, whose last field is its steps."""
    *fields, steps = history
    lines = "".join(f"        Step{tuple(each)!r},\n" for each in steps)
    terms = "".join(f"{each!r}, " for each in fields)
    return f"def test_{name}(live):\n    steps = [\n{lines}    ]\n    live({type(history).__name__}({terms}steps))\n"

"""A story is a function that puts scenes on the stage. Scenes at one instant play in the order of this list."""

from iso_portal.demo.stories import (
    cash,
    credit,
    disputes,
    energy,
    opening,
    operations,
    people,
    registration,
    settlement,
    tariff,
)

STORIES = [
    opening.story,
    settlement.story,
    energy.story,
    operations.story,
    tariff.story,
    registration.story,
    credit.story,
    disputes.story,
    cash.story,
    people.story,
]

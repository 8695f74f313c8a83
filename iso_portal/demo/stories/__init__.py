"""A story is a function that puts scenes on the stage. Scenes at one instant play in the order of this list."""

from iso_portal.demo.stories import (
    banking,
    books,
    cash,
    credit,
    debts,
    disputes,
    energy,
    opening,
    operations,
    payouts,
    people,
    receipts,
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
    receipts.story,
    debts.story,
    payouts.story,
    banking.month_ends,
    banking.story,
    books.story,
    people.story,
]

"""Registration and settlement staff keep how a participant is named and taxed."""

from tests.actions.harness import Ask, example


@example("participants.billing", may={"iso_registration", "iso_settlement"})
def _(people):
    return Ask(people.genco.organisation.participant, {"name": "Example Ltd.", "address": "2 Example Road"})

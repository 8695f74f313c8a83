from iso_core.files import Problems
from iso_core.loads.kinds import Loading, Outcome
from registration.participants.models import Participant
from settlement.credit.cover import current_ratings
from settlement.credit.layouts import read_ratings
from settlement.credit.models import Rating


def load_ratings(loading: Loading) -> Outcome:
    rows = read_ratings(loading.source, loading.options)
    organisations = dict(Participant.objects.values_list("code", "organisation"))
    problems = Problems(loading.source.name)
    for row in rows:
        if row.participant_code not in organisations:
            problems.add(row.row, "participant", row.participant_code, "no participant has this ID")
    problems.refuse_if_any()
    stored, outcome = current_ratings(), Outcome("rating")
    Rating.objects.bulk_create(
        Rating(
            organisation_id=organisations[row.participant_code],
            agency=row.agency,
            rating=row.rating,
            recorded_at=loading.now,
            load=loading.load,
        )
        for row in rows
        if outcome.tally(
            f"{row.participant_code} by {row.agency}",
            stored[organisations[row.participant_code]].get(row.agency),
            row.rating,
        )
    )
    return outcome

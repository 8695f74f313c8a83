from datetime import timedelta

from iso_core.actions.bulk.offers import KINDS
from iso_core.actions.declaring import proposal_needed
from iso_core.jobs.schedules import periodic
from iso_core.proposals.bulk import PROPOSALS
from iso_core.proposals.operations import lapse_overtaken, propose

proposal_needed.register(propose)
periodic("lapse overtaken proposals", every=timedelta(minutes=10))(lapse_overtaken)
KINDS["proposals"] = PROPOSALS

from iso_core.deadlines.operations import deadline_missed
from settlement.disputes.operations import close_unopposed

deadline_missed.register(close_unopposed)

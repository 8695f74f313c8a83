from datetime import timedelta

from iso_core.jobs.schedules import periodic
from settlement.cycle import audit_jobs  # noqa: F401 (it registers its job)
from settlement.cycle.operations import after_finals, run_calendar
from settlement.cycle.queries import last_person_to_prepare
from settlement.cycle.takeover import warn_of_billing, warn_of_no_billing
from settlement.metering.hooks import billing_warnings
from settlement.statements.operations import finals_issued, last_preparer

periodic("run the settlement calendar", every=timedelta(minutes=10))(run_calendar)
last_preparer.register(last_person_to_prepare)
finals_issued.register(after_finals)
billing_warnings.register(warn_of_billing)
billing_warnings.register(warn_of_no_billing)

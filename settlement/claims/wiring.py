from datetime import timedelta

from iso_core.jobs.schedules import periodic
from settlement.claims import operations
from settlement.claims.billing import follow_claims

__all__ = ["operations"]  # importing it defines its codes, which statements need in every process

periodic("follow cost claims", every=timedelta(minutes=10))(follow_claims)

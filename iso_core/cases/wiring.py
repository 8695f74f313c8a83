from iso_core.actions.bulk.offers import KINDS
from iso_core.audit.readers import private_entries
from iso_core.cases.bulk import CASES
from iso_core.cases.queries import entries_of_drafts

private_entries.register(entries_of_drafts)
KINDS["cases"] = CASES

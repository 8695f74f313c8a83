"""Released names. The `receipts` file is now read by settlement.banking."""

from django.utils.module_loading import import_string

from iso_core.files import Column, Layout
from iso_core.loads.kinds import Loading, Outcome, kind_named

# Released names
RECEIPTS = Layout(
    "a bank file of receipts",
    [
        Column("reference", "bank reference", "transaction id"),
        Column("date", "value date"),
        Column("amount", "amount ($)", numeric=True),
        Column("payer", "participant", optional=True),
        Column("memo", "description", optional=True),
    ],
)


def load_receipts(loading: Loading) -> Outcome:
    """Load a bank file, as the kind `receipts` does."""
    outcome: Outcome = import_string(kind_named("receipts").loader)(loading)
    return outcome

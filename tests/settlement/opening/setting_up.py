"""What the tests of setting up enter."""

from iso_core.accounts.roles import Role
from iso_core.loads.kinds import Kind

DETAILS = {"name": "Example Pool", "address": "1 Example Street\nCalgary", "gst_number": "123456789 rt-0001"}
BANK = {"bank": "Example Bank", "institution": "999", "transit": "54321", "account": "100-0001"}
SERVER = {"host": "localhost", "security": "none", "sender": "The Pool <pool@example.com>"}
WIDGETS = Kind(
    "widgets",
    "Widgets held",
    "participant, count",
    (Role.ISO_CREDIT,),
    "settlement.opening.widgets.load_widgets",
    readers=(Role.ISO_CREDIT,),
    template=("participant", "count"),
)

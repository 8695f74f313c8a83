from iso_core.loads.kinds import Kind, register_kind
from settlement.ledger.journals import CASHIERS
from settlement.ledger.queries import BOOKKEEPERS

register_kind(
    Kind(
        "receipts",
        "Bank receipts",
        "A BAI2 or camt.053 statement; or reference, date, amount, payer, memo",
        CASHIERS,
        "settlement.banking.loading.load_bank_file",
        readers=BOOKKEEPERS,
        next_step=("Reconcile the bank", "banking:reconciliation"),
    )
)

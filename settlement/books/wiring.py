from datetime import timedelta

from iso_core.jobs.schedules import periodic
from settlement.books.chasing import chase_entries, payments_to_explain, returns_to_explain
from settlement.books.closing import remind_of_open_month
from settlement.books.tax import keep_fee_payer
from settlement.ledger.hooks import deposit_undone
from settlement.payouts.sending import unexplained_debits

periodic("remind of an open month", every=timedelta(hours=1))(remind_of_open_month)
periodic("chase what the bank has not shown", every=timedelta(minutes=15))(chase_entries)
deposit_undone.register(keep_fee_payer)
unexplained_debits.register(returns_to_explain)
unexplained_debits.register(payments_to_explain)

"""The chart of accounts: the ledger's accounts, with each kind of revenue as an account of its own."""

from django.db.models import Q

from settlement.ledger.models import Account, Revenue, subaccount

KINDS_OF_REVENUE = {subaccount(Account.REVENUE, kind): f"Revenue: {kind.label.lower()}" for kind in Revenue}
_REVENUE = {**KINDS_OF_REVENUE, Account.REVENUE.value: "Revenue: posted without a kind"}

# Each account's title, by its key.
CHART: dict[str, str] = {
    key: title
    for account in Account
    for key, title in (_REVENUE if account == Account.REVENUE else {account.value: str(account.label)}).items()
}


def key_of(account: str, part: str) -> str:
    """Return the key in the chart of a posting's account and subaccount. All cash collateral is one account."""
    return key if (key := f"{account}:{part}") in CHART else account


def posted_to(key: str) -> Q:
    """Return the condition that picks the postings of one account in the chart."""
    account, _, part = key.partition(":")
    if part:
        return Q(account=account, subaccount=part)
    return Q(account=account) & ~Q(subaccount__in=Revenue.values) if account == Account.REVENUE else Q(account=account)

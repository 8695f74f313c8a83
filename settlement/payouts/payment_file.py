"""An approved run as an ISO 20022 pain.001.001.09 file, which never varies once it has been downloaded."""

from datetime import UTC

from django.views.decorators.debug import sensitive_variables
from pyiso20022.pain import pain_001_001_09 as pain
from xsdata.formats.dataclass.serializers import XmlSerializer
from xsdata.formats.dataclass.serializers.config import SerializerConfig
from xsdata.models.datatype import XmlDate, XmlDateTime

from iso_core.money import ZERO
from settlement.payouts.models import PaymentRun, Payout
from settlement.payouts.rules import BankAccount
from settlement.payouts.sending import payouts_in_file

CURRENCY = "CAD"
CLEARING_SYSTEM = "CACPA"  # Payments Canada's routing numbers
LONGEST_TEXT = 140


@sensitive_variables()
def as_pain_001(run: PaymentRun) -> bytes:
    """Return the file, with one credit transfer for each payee. It holds their account numbers in clear."""
    assert run.approved_at and run.paid_from
    payer = BankAccount(**run.paid_from)
    payouts = payouts_in_file(run)
    transfers, total = [_transfer(each) for each in payouts], sum((each.amount for each in payouts), ZERO)
    header = pain.GroupHeader85(
        msg_id=run.number,
        cre_dt_tm=XmlDateTime.from_datetime(run.approved_at.astimezone(UTC).replace(microsecond=0)),
        nb_of_txs=str(len(transfers)),
        ctrl_sum=total,
        initg_pty=_party(payer),
    )
    instruction = pain.PaymentInstruction30(
        pmt_inf_id=run.number,
        pmt_mtd=pain.PaymentMethod3Code.TRF,
        btch_bookg=False,  # so that the bank's statement shows each payment
        nb_of_txs=str(len(transfers)),
        ctrl_sum=total,
        reqd_exctn_dt=pain.DateAndDateTime2Choice(dt=XmlDate.from_date(run.payment_date)),
        dbtr=_party(payer),
        dbtr_acct=_account(payer),
        dbtr_agt=_branch(payer),
        chrg_br=pain.ChargeBearerType1Code.DEBT,  # the payee is owed the whole amount
        cdt_trf_tx_inf=transfers,
    )
    document = pain.Document(
        cstmr_cdt_trf_initn=pain.CustomerCreditTransferInitiationV09(grp_hdr=header, pmt_inf=[instruction])
    )
    serializer = XmlSerializer(config=SerializerConfig(indent="  "))
    return serializer.render(document, ns_map={None: pain.Document.Meta.namespace}).encode()


def _transfer(payout: Payout) -> pain.CreditTransferTransaction34:
    assert payout.details
    payee, numbers = payout.details.in_clear(), " ".join(str(line) for line in payout.items.all() if line.amount)
    if len(numbers) > LONGEST_TEXT:
        numbers = f"See remittance advice {payout}"
    return pain.CreditTransferTransaction34(
        pmt_id=pain.PaymentIdentification6(end_to_end_id=payout.reference),
        amt=pain.AmountType4Choice(instd_amt=pain.ActiveOrHistoricCurrencyAndAmount(value=payout.amount, ccy=CURRENCY)),
        cdtr_agt=_branch(payee),
        cdtr=_party(payee),
        cdtr_acct=_account(payee),
        rmt_inf=pain.RemittanceInformation16(ustrd=[numbers]),
    )


def _party(account: BankAccount) -> pain.PartyIdentification135:
    return pain.PartyIdentification135(nm=account.holder[:LONGEST_TEXT].rstrip())


def _account(account: BankAccount) -> pain.CashAccount38:
    number = pain.GenericAccountIdentification1(id=account.account)
    return pain.CashAccount38(id=pain.AccountIdentification4Choice(othr=number), ccy=CURRENCY)


def _branch(account: BankAccount) -> pain.BranchAndFinancialInstitutionIdentification6:
    member = pain.ClearingSystemMemberIdentification2(
        clr_sys_id=pain.ClearingSystemIdentification2Choice(cd=CLEARING_SYSTEM), mmb_id=account.routing_number
    )
    return pain.BranchAndFinancialInstitutionIdentification6(
        fin_instn_id=pain.FinancialInstitutionIdentification18(clr_sys_mmb_id=member)
    )

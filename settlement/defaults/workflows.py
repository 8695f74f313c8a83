from iso_core.accounts.roles import Role
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from registration.participants.registrations import is_terminated
from settlement.credit.workflows import suspending_access
from settlement.defaults.models import PaymentDefault, Realisation

CREDIT_STAFF = (Role.ISO_CREDIT,)
UNPAID = ("overdue", "levied")
_OWED = (*UNPAID, "written_off")  # a write-off does not release the debtor
_ANY = (*UNPAID, "paid")
_EVERY = (*_ANY, "closed", "mistaken", "written_off")
JOINABLE = (*_ANY, "written_off")  # the states in which a default takes its debtor's later debts


DEFAULT = Workflow(
    kind="default",
    title="Payment default",
    prefix="DF",
    rule="103.7",
    model=PaymentDefault,
    staff=CREDIT_STAFF,
    members=(Role.SETTLEMENT,),
    readers=(Role.ISO_APPROVER,),  # some of its moves wait for one
    states={
        "overdue": State("Overdue", Side.ISO, "Decide on remedies", tone="bad"),
        "levied": State("Shared among participants", tone="bad"),
        "paid": State(
            "Paid late", Side.ISO, "Decide on any acceleration or suspension, and close the default", tone="warn"
        ),
        "closed": closed("Closed"),
        "mistaken": closed("Paid on time", "good"),
        "written_off": closed("Written off", "bad"),
    },
    moves={
        "realise": Move("Realise security", "Security realised", _ANY, (), CREDIT_STAFF),
        "close": Move("Close", "Closed", ("paid",), ("closed",), CREDIT_STAFF),
        "accelerate": Move("Accelerate its settlement date", "Settlement date accelerated", _ANY, (), CREDIT_STAFF),
        "add_costs": Move("Charge collection costs", "Collection costs charged", _ANY, (), CREDIT_STAFF),
        "suspend": Move(
            "Suspend",
            "Registration suspended",
            _OWED,
            (),
            CREDIT_STAFF,
            is_offered=lambda case: not (case.has_suspended or is_terminated(case)),
        ),
        "reinstate": Move(
            "Lift the suspension",
            "Suspension lifted",
            (*_ANY, "written_off"),
            (),
            CREDIT_STAFF,
            is_offered=lambda case: case.has_suspended,
        ),
        "suspend_access": suspending_access(*_OWED),
        "terminate": Move(
            "Terminate",
            "Registration terminated, with this termination statement",
            _OWED,
            (),
            CREDIT_STAFF,
            is_offered=lambda case: not is_terminated(case),
        ),
        "levy": Move("Share the default charge", "Default charge shared", ("overdue",), ("levied",), CREDIT_STAFF),
        "write_off": Move("Write off", "Written off", UNPAID, ("written_off",), CREDIT_STAFF),
        "undo_write_off": Move(
            "Undo the write-off",
            "Write-off undone",
            _OWED,
            (),
            CREDIT_STAFF,
            is_offered=lambda case: bool(case.written_off),
        ),
        "give_back": Move(
            "Put back unneeded cash",
            "Cash put back in its security",
            _EVERY,
            (),
            CREDIT_STAFF,
            is_offered=lambda case: case.has_unneeded_cash,
        ),
        "join": Move("Join", "Another debt was not paid on time", JOINABLE, (), CREDIT_STAFF, automatic=True),
        "correct": Move("Correct", "Worked out again", _EVERY, (), CREDIT_STAFF, automatic=True),
        "restate": Move("Restate", "Its standing changed", _EVERY, _EVERY, CREDIT_STAFF, automatic=True),
        "pay": Move("Pay", "Paid in full", UNPAID, ("paid", "mistaken"), CREDIT_STAFF, automatic=True),
    },
    clocks={"remedies": Clock("Decide on remedies for the default", "", Side.ISO, ("overdue",), business_days=11)},
)
REALISATION = Workflow(
    kind="realisation",
    title="Security realised",
    prefix="RS",
    rule="103.7(5)",
    model=Realisation,
    staff=CREDIT_STAFF,
    members=(Role.SETTLEMENT,),
    readers=(Role.ISO_SETTLEMENT,),  # who refund what is left over
    states={"realised": closed("Realised", "bad")},
    moves={
        "give_back": Move(
            "Put back unneeded cash",
            "Cash put back in its security",
            ("realised",),
            (),
            CREDIT_STAFF,
            is_offered=lambda case: case.drawing.payment.kind == "collateral" and case.left_on_the_account > 0,
        )
    },
)

# Released names
ISO = CREDIT_STAFF

from iso_core.actions.declaring import Action, Page
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from settlement.credit.actions import ACCESS_INTRO, analysts
from settlement.credit.forms import AccessForm
from settlement.credit.operations.remedies import suspend_access
from settlement.defaults import forms, operations, realising
from settlement.defaults.workflows import DEFAULT, REALISATION

defaults = CaseActions(DEFAULT, "defaults")
defaults.move("realise", forms.RealisingForm, operations.realise)
defaults.move("close", NoteForm, operations.close)
defaults.move("accelerate", forms.AccelerationForm, operations.accelerate)
defaults.move("add_costs", forms.CostsForm, operations.add_costs, may_be_proposed=True)
defaults.move("suspend", forms.SuspensionForm, operations.suspend)
defaults.move("reinstate", ReasonForm, operations.reinstate)
defaults.move("suspend_access", AccessForm, suspend_access, ACCESS_INTRO)
defaults.move("terminate", ReasonForm, operations.terminate)
defaults.move(
    "levy", forms.LevyForm, operations.levy, "After 10 business days, and once its security is realised and set off."
)
defaults.move(
    "write_off",
    ReasonForm,
    operations.write_off,
    "All that is outstanding is written off, with the charges not yet billed, once an approver agrees. Interest stops. "
    "The debtor still owes it, and can read your reasons.",
    may_be_proposed=True,
)
defaults.move(
    "undo_write_off", ReasonForm, operations.undo_write_off, "The debt bears interest as if it had never been."
)
defaults.move(
    "give_back", NoteForm, operations.give_back, "Cash that was drawn, but pays nothing, is collateral again."
)

realisations = CaseActions(REALISATION, "realisations")
realisations.start(
    Action(
        "realisation",
        "Realise security",
        analysts,
        realising.realise_security,
        forms.RealisationForm,
        "For insolvency, a missed demand, or a suspension or termination. For a missed payment, use its default.",
        page=Page(submit="Realise", is_dangerous=True),
    )
)
realisations.move("give_back", NoteForm, realising.give_back, "Cash that has paid nothing is collateral again.")

from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from settlement.defaults import forms, operations
from settlement.defaults.workflows import DEFAULT

defaults = CaseActions(DEFAULT, "defaults")
defaults.move("realise", forms.RealisingForm, operations.realise)
defaults.move("close", NoteForm, operations.close)
defaults.move("accelerate", forms.AccelerationForm, operations.accelerate)
defaults.move("add_costs", forms.CostsForm, operations.add_costs, may_be_proposed=True)
defaults.move("suspend", forms.SuspensionForm, operations.suspend)
defaults.move("reinstate", ReasonForm, operations.reinstate)
defaults.move("terminate", ReasonForm, operations.terminate)
defaults.move("levy", NoteForm, operations.levy, "After 10 business days, and once its security is realised.")

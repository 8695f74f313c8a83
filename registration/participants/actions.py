from iso_core.actions.declaring import Action, Page, declare, its_row
from iso_core.actions.subjects import Row
from iso_core.web.access import allow
from registration.participants import operations, queries
from registration.participants.forms import BillingForm

SET_BILLING_DETAILS = declare(
    "participants",
    Action(
        "billing",
        "Billing details",
        allow(*operations.BILLING_KEEPERS),
        operations.set_billing_details,
        BillingForm,
        on=Row(queries.participants, queries.PARTICIPANTS, "participant", "code"),
        is_repeatable=True,
        form_options=lambda attempt: {
            "initial": {name: getattr(attempt.row.organisation, name) for name in BillingForm.base_fields}
        },
        done="Saved. Statements that are already issued stay as they were.",
        page=Page(
            submit="Save",
            back=its_row,
            context=lambda attempt: {"crumbs": [(attempt.row.code, attempt.row)]},
        ),
    ),
)

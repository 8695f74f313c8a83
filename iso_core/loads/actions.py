from typing import Any

from iso_core.accounts.roles import STAFF
from iso_core.actions.declaring import Action, Attempt, Page, declare, its_result, its_row
from iso_core.actions.subjects import Row
from iso_core.loads import choices, operations, queries
from iso_core.loads.forms import ColumnsForm, LoadForm, UploadForm
from iso_core.loads.kinds import KINDS
from iso_core.loads.models import Upload
from iso_core.web.access import allow

# Each kind of file names the roles that can load it.
loaders = allow(*(role for role in STAFF if any(role in kind.roles for kind in KINDS.values())))
_UPLOAD = Row(queries.uploads, queries.LOADS, "upload")


def _kinds(attempt: Attempt) -> dict[str, Any]:
    return {"kinds": queries.loadable_kinds(attempt.actor)}


def _upload_options(attempt: Attempt) -> dict[str, Any]:
    """Return the upload form's kinds, starting at the one in the address if the actor can load it."""
    names = [kind.name for kind in queries.loadable_kinds(attempt.actor)]
    first = next((name for name in (attempt.query.get("kind"), "volumes", *names) if name in names), "")
    return {**_kinds(attempt), "initial": {"kind": first}}


LOAD = declare(
    "loads",
    Action(
        "load",
        "Load a file",
        loaders,
        operations.load_sent_file,
        LoadForm,
        "For the ISO's own systems: a file of any kind, all or nothing.",
        may_be_proposed=True,
    ),
)
UPLOAD = declare(
    "loads",
    Action(
        "upload",
        "Upload a file",
        loaders,
        operations.upload_sent_file,
        UploadForm,
        "You will see what it changes before anything is stored.",
        is_repeatable=True,
        form_options=_upload_options,
        done="",
        page=Page(
            submit="Check the file",
            back="loads:list",
            then=its_result,
            template="loads/new.html",
            context=_kinds,
        ),
    ),
)
CHOOSE_COLUMNS = declare(
    "loads",
    Action(
        "choose_columns",
        "Choose the columns",
        loaders,
        operations.choose_columns,
        ColumnsForm,
        "Say which column is which. Once the file is loaded, the next one with these headings is read the same way.",
        on=_UPLOAD,
        when=lambda attempt: operations.check_choosable(attempt.actor, attempt.row),
        is_repeatable=True,  # only the first finds the upload open
        done="",
        page=Page(
            heading="The columns of {row}",
            submit="Check the file",
            back=its_row,
            then=its_result,
            template="loads/columns.html",
        ),
    ),
)
FORGET_COLUMNS = declare(
    "loads",
    Action(
        "forget_columns",
        "Forget",
        loaders,
        choices.forget_choice,
        intro="The next file with these headings is read by its headings alone.",
        on=Row(queries.column_choices, queries.LOADS, "choice"),
        when=lambda attempt: choices.check_may_forget(attempt.actor, attempt.row),
        is_repeatable=True,
        done="Forgot {row}.",
        page=Page(back="loads:choices", is_button=True),
    ),
)
CONFIRM = declare(
    "loads",
    Action(
        "confirm",
        "Load this file",
        loaders,
        operations.load_upload,
        on=_UPLOAD,
        when=lambda attempt: operations.check_upload(attempt.actor, attempt.row, Upload.Status.READY),
        may_be_proposed=True,
        is_repeatable=True,  # only the first job finds it ready
        done="",
        page=Page(back=its_row, then=its_result, is_button=True),
    ),
)
DISCARD = declare(
    "loads",
    Action(
        "discard",
        "Discard",
        loaders,
        operations.discard_upload,
        on=_UPLOAD,
        when=lambda attempt: operations.check_upload(attempt.actor, attempt.row, *operations.DISCARDABLE),
        is_repeatable=True,
        done="Discarded {row}. Nothing was stored.",
        page=Page(back="loads:list", is_button=True),
    ),
)

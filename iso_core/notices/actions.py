from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.actions.declaring import Action, Page, declare
from iso_core.actions.subjects import Row
from iso_core.notices import operations, queries
from iso_core.web.access import allow

readers = allow(*STAFF, *MEMBERS)

READ = declare(
    "notices",
    Action(
        "read",
        "Mark a notice as read",
        readers,
        operations.read_notice,
        on=Row(queries.notices, queries.NOTICES, "notice"),
        is_repeatable=True,
    ),
)
READ_ALL = declare(
    "notices",
    Action(
        "read_all",
        "Mark every notice as read",
        readers,
        operations.read_inbox,
        is_repeatable=True,
        done="",
        page=Page(back="notices:inbox", is_button=True),
    ),
)

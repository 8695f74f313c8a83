"""What staff do in setting up."""

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, Page, declare, only_if
from iso_core.installation.mail import server_in_use
from iso_core.installation.queries import installation
from iso_core.web.access import Request, allow
from iso_core.web.forms import done
from settlement.opening.setup import details, files, first_period, forms, mail_server

administrators = allow(Role.ISO_ADMINISTRATOR)
file_keepers = allow(Role.ISO_ADMINISTRATOR, Role.ISO_REGISTRATION, Role.ISO_CREDIT, Role.ISO_SETTLEMENT)
_SETUP = "opening:setup"
_SAVE, _BUTTON = Page(submit="Save", back=_SETUP), Page(back=_SETUP, is_button=True)


def _after_test(request: Request, attempt: Attempt) -> HttpResponse:
    if failure := attempt.result.mail_failure:
        messages.error(request, f"The test message was not sent. {failure}")
        return done(request, _SETUP)
    return done(request, _SETUP, f"The server took the message. Check that it reaches {attempt.given['address']}.")


def _back_to_the_file(request: Request, attempt: Attempt) -> HttpResponse:
    """Return to a file's own step, which is far down the page and shows what was said of it."""
    return done(request, f"{reverse(_SETUP)}#{attempt.result.name}")


_FILE_BUTTON = Page(back=_SETUP, is_button=True, answer=_back_to_the_file)

SET_DETAILS = declare(
    "setup",
    Action(
        "details",
        "Enter the ISO's details",
        administrators,
        details.set_details,
        forms.IsoDetailsForm,
        "New statements are headed with these. Those that are already issued keep theirs.",
        is_repeatable=True,
        done="Saved the ISO's details.",
        page=_SAVE,
    ),
)
SET_BANK_ACCOUNT = declare(
    "setup",
    Action(
        "bank_account",
        "Set the ISO's bank account",
        administrators,
        details.set_bank_account,
        forms.IsoBankAccountForm,
        "The Canadian dollar account that participants pay into, and are paid from. Once statements are out, a change "
        "waits for an approver.",
        may_be_proposed=True,
        is_repeatable=True,
        done="Saved the bank account.",
        page=_SAVE,
    ),
)
SET_MAIL_SERVER = declare(
    "setup",
    Action(
        "mail_server",
        "Set the mail server",
        administrators,
        mail_server.set_mail_server,
        forms.MailServerForm,
        "Every invitation, notice and link for a new password goes through it, by SMTP.",
        is_repeatable=True,  # which also keeps a hash of the password from being stored
        done="Saved the mail server.",
        page=Page(submit="Save", back=_SETUP, then="opening:setup-test-mail"),
    ),
)
FORGET_MAIL_SERVER = declare(
    "setup",
    Action(
        "forget_mail_server",
        "Forget the mail server",
        administrators,
        mail_server.forget_mail_server,
        intro="Its password is deleted, and the settings apply again.",
        when=only_if(lambda attempt: installation().mail_host, "No mail server is stored."),
        is_repeatable=True,
        done="Forgot the mail server and its password.",
        page=_BUTTON,
    ),
)
TEST_MAIL = declare(
    "setup",
    Action(
        "test_mail",
        "Send a test message",
        administrators,
        mail_server.send_test_message,
        forms.MailTestForm,
        "It is sent at once. If the server does not take it, you are told why.",
        when=only_if(
            lambda attempt: server_in_use(installation()), "There is no mail server to test. Enter one first."
        ),
        is_repeatable=True,
        page=Page(submit="Send", back=_SETUP, answer=_after_test),
    ),
)
SET_FIRST_PERIOD = declare(
    "setup",
    Action(
        "first_period",
        "Name the first period",
        administrators,
        first_period.set_first_period,
        forms.FirstPeriodForm,
        "Earlier months can be loaded and settled, but never issued. If this month's preliminary statements are "
        "already due, the scheduler issues them as soon as its data and the opening files are in. It "
        "can be changed until the first statements are out.",
        is_repeatable=True,
        done="{given[period].name} is the first month that is billed here.",
        page=_SAVE,
    ),
)
CLEAR_FIRST_PERIOD = declare(
    "setup",
    Action(
        "clear_first_period",
        "Clear the first period",
        administrators,
        first_period.clear_first_period,
        intro="The scheduler then bills last month once it has its data.",
        is_repeatable=True,
        done="There is now no first period.",
        page=_BUTTON,
    ),
)
SKIP_FILE = declare(
    "setup",
    Action(
        "skip_file",
        "Say that there is no such opening file",
        file_keepers,
        files.skip_file,
        forms.FileKindForm,
        is_repeatable=True,
        page=_FILE_BUTTON,
    ),
)
EXPECT_FILE = declare(
    "setup",
    Action(
        "expect_file",
        "Say that an opening file is still to come",
        file_keepers,
        files.expect_file,
        forms.FileKindForm,
        is_repeatable=True,
        page=_FILE_BUTTON,
    ),
)

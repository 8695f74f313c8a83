"""The steps of setting up, and how far each has got. The page, Home, the API and the command all show these."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from django.conf import settings
from django.db.models import Min

from iso_core import encryption
from iso_core.accounts.actors import Actor, is_same_mailbox
from iso_core.accounts.models import Membership
from iso_core.accounts.roles import STAFF, Role, role_names
from iso_core.installation.mail import UNREADABLE_PASSWORD, server_in_use
from iso_core.installation.models import Installation
from iso_core.installation.queries import installation, iso_details, lacking_from_statements
from iso_core.intervals import Period, local_date
from iso_core.loads.kinds import KINDS, Kind
from iso_core.loads.models import Load
from iso_core.people.models import Invitation
from iso_core.rates.catalogue import BANK_RATE, GST, PRIME, TRADING_CHARGE
from iso_core.rates.queries import rate_histories
from iso_core.web import formats
from iso_core.words import count_of
from registration.participants.models import Holding, Participant
from settlement.opening.setup.files import opening_kinds
from settlement.opening.setup.first_period import earliest_issued
from settlement.payouts.iso_account import iso_account
from settlement.statements.models import BilledElsewhere

ADMINISTRATOR = (Role.ISO_ADMINISTRATOR,)
NEEDED_ROLES = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_REGISTRATION, Role.ISO_CREDIT)
NEEDED_RATES = (TRADING_CHARGE, PRIME, BANK_RATE, GST)
# What each opening file is, and what has to come before it.
_ABOUT_FILES = {
    "statuses": "Who is suspended or has left. Once the asset list is in, the template suggests each status.",
    "agents": "Who acts for whom. Load the statuses first.",
    "contacts": "Whom to invite, where statements go, and each participant's address and GST number.",
    "billed": "Each line of the four months before the first period. Load their prices and volumes first.",
    "balances": "What is still unpaid. Load it last, and after the bank's receipts if the first period has begun.",
    "securities": "Cash, letters of credit and guarantees. Without them, security is demanded again.",
    "credit-limits": "A limit counts only as far as its rating allows, so load the credit ratings too.",
    "waivers": "Those in force, and requests that are still open.",
    "disputes": "Open ones, and closed ones whose credit is unpaid or could be taken back. Load what was billed first.",
}


class Status(StrEnum):
    DONE = "done"
    MISSING = "missing"
    NONE = "none"  # staff have said that there is no such file
    NOT_NEEDED = "not_needed"  # it is not done, and as statements are out it is no longer asked for


@dataclass
class Step:
    """One thing to set up. Somebody with one of `roles` does it on a page, or an operator with `command`."""

    key: str
    title: str
    status: Status
    summary: str
    roles: tuple[Role, ...] = ADMINISTRATOR
    command: str = ""
    facts: list[tuple[str, str]] = field(default_factory=list)
    has_failed: bool = False
    vacant_roles: list[Role] = field(default_factory=list)
    kind: Kind | None = None  # of the file that does it
    load: Load | None = None  # the last such file, if the actor may read it

    @property
    def is_missing(self) -> bool:
        return self.status == Status.MISSING

    @property
    def role_names(self) -> str:
        return role_names(self.roles, " or ")


@dataclass(frozen=True)
class Setup:
    """Every step, in order. It `is_live` once statements have been issued."""

    iso: list[Step]
    market: list[Step]
    files: list[Step]
    first_period: Period | None
    is_live: bool

    @property
    def steps(self) -> list[Step]:
        return [*self.iso, *self.market, *self.files]

    @property
    def missing(self) -> list[Step]:
        return [step for step in self.steps if step.is_missing]

    @property
    def is_done(self) -> bool:
        return not self.missing

    @property
    def progress(self) -> str:
        return f"{len(self.steps) - len(self.missing)} of {len(self.steps)} steps done"

    @property
    def percent(self) -> int:
        return 100 * (len(self.steps) - len(self.missing)) // len(self.steps)

    @property
    def has_begun(self) -> bool:
        """Whether there is a first period or an asset list. With neither, no month is due."""
        return not {"first-period", "assets"} <= {step.key for step in self.missing}

    def next_for(self, actor: Actor) -> Step | None:
        """Return the first missing step that the actor can do."""
        return next((step for step in self.missing if actor.has(*step.roles)), None)


def setup_for(actor: Actor, today: date) -> Setup:
    """Return how far setting up has got.

    Once statements are out, the first period and the opening files are no longer asked for. An installation that went
    live with no first period is asked only for what its statements print.
    """
    row, issued = installation(), earliest_issued()
    printed, running = [_details(), _bank_account()], [_mail(row), _staff(today)]
    first, rates, assets = _first_period(row, issued), _rates(row, today), _assets()
    files = _files(actor, row)
    if issued:
        for step in [first, *files, *([] if row.first_period else [*running, rates, assets])]:
            if step.is_missing:
                step.status = Status.NOT_NEEDED
    return Setup([*printed, *running], [first, rates, assets], files, row.first_period, is_live=bool(issued))


def reminder_for(actor: Actor, today: date) -> Setup | None:
    """Return how far setting up has got, if something is missing and the actor has a part in setting up."""
    if not actor.has(*ADMINISTRATOR, *NEEDED_ROLES):
        return None
    setup = setup_for(actor, today)
    return None if setup.is_done else setup


def _status(is_done: object) -> Status:
    return Status.DONE if is_done else Status.MISSING


def _details() -> Step:
    iso = iso_details()
    lacking = lacking_from_statements(iso.address, iso.gst_number)
    return Step(
        "details",
        "Name, address and GST number",
        _status(not lacking),
        f"Statements would give no {lacking} for the ISO." if lacking else "Each new statement is headed with these.",
        command="setup --name NAME --address ADDRESS --gst-number NUMBER",
        facts=[("Name", iso.name), ("Address", iso.address), ("GST number", iso.gst_number)],
    )


def _bank_account() -> Step:
    step = Step(
        "bank-account",
        "Bank account",
        Status.MISSING,
        "Statements would not say where to pay, and no payment run could be approved.",
        command="setup --bank BANK --institution 000 --transit 00000 --account NUMBER",
    )
    if account := iso_account():
        step.status, step.summary = Status.DONE, "Participants pay into this account, and are paid from it."
        numbers = f"{account.institution}, {account.transit}"
        step.facts = [
            ("Bank", iso_details().bank_name),
            ("Institution, transit", numbers),
            ("Account", account.account),
        ]
    return step


def _mail(row: Installation) -> Step:
    step = Step("mail", "Mail", Status.MISSING, "", command="setup --test-mail ADDRESS")
    if settings.DEMO and not row.mail_host:
        step.status, step.summary = Status.NOT_NEEDED, "The demo's people are invented, so it needs no mail server."
        return step
    if not (server := server_in_use(row)):
        step.summary = "There is no mail server, so invitations and notices are only written to the home's mail folder."
        step.command = "setup --mail-server HOST --mail-sender ADDRESS --test-mail ADDRESS"
        return step
    step.facts = [("Server", server), ("Sender", row.mail_sender or settings.DEFAULT_FROM_EMAIL)]
    if not encryption.is_readable(row.mail_password):
        step.has_failed, step.summary = True, UNREADABLE_PASSWORD
    elif row.mail_failure:
        step.has_failed, step.summary = True, f"The test message was not sent. {row.mail_failure}"
    elif row.mail_tested_at:
        step.status = Status.DONE
        step.summary = f"The server took a test message on {formats.moment(row.mail_tested_at)}."
    else:
        step.summary = "Send a test message, to see that mail arrives."
    return step


def _staff(today: date) -> Step:
    people = list(Membership.objects.filter(organisation=None, user__is_active=True).select_related("user"))
    waiting = Invitation.objects.filter(organisation=None, status=Invitation.Status.WAITING, is_refused=False)
    invited = [each for each in waiting.order_by("id") if each.awaits_mail or local_date(each.expires_at) >= today]
    holders = {role: [each.user for each in people if role in each.roles] for role in STAFF}
    facts, optional = [], []
    for role in dict.fromkeys([*ADMINISTRATOR, *NEEDED_ROLES, *STAFF]):
        names = [*map(str, holders[role]), *(f"{each.email} (invited)" for each in invited if role in each.roles)]
        if names or role in (*ADMINISTRATOR, *NEEDED_ROLES):
            facts.append((str(role.label), ", ".join(names) or "Nobody yet"))
        else:
            optional.append(role)
    if optional:
        facts.append(("Can wait", role_names(optional)))
    unheld = [role for role in NEEDED_ROLES if not holders[role]]
    vacant = [role for role in unheld if not any(role in each.roles for each in invited)]
    step = Step("staff", "Staff", Status.MISSING, "", facts=facts, vacant_roles=vacant)
    pairs = ((one, other) for one in holders[Role.ISO_SETTLEMENT] for other in holders[Role.ISO_APPROVER])
    if not holders[Role.ISO_ADMINISTRATOR]:
        step.summary, step.command = "There is no administrator to invite the rest.", "create_administrator EMAIL"
    elif vacant:
        step.summary = (
            f"Nobody has these roles yet: {role_names(vacant)}. Two people are enough: one for settlement, "
            "registration and credit, and another to approve. An administrator cannot add to their own roles."
        )
    elif unheld:
        step.summary = "Those who are invited have yet to accept, from the link in their e-mail."
    elif all(is_same_mailbox(one.email, other.email) for one, other in pairs):
        step.summary = "One person both settles and approves, and cannot approve their own work. Invite a second."
        step.vacant_roles = [Role.ISO_APPROVER]
    else:
        step.status, step.summary = Status.DONE, "There is somebody to settle, and somebody else to approve."
    return step


def _first_period(row: Installation, issued: Period | None) -> Step:
    if first := row.first_period:
        summary = f"{first.name} is the first month that is billed here. Earlier months are never issued."
    elif issued:
        summary = f"None was named. The earliest statements here are for {issued.name}."
    else:
        summary = (
            "Name it before you load any volumes. Until then, the scheduler bills last month once it has its data."
        )
    return Step("first-period", "First period", _status(first), summary, command="setup --first-period YYYY-MM")


def _rates(row: Installation, today: date) -> Step:
    day = row.first_period.first_date if row.first_period else today
    days = dict.fromkeys(NEEDED_RATES, day)
    if row.first_period:  # the months that still get a later basis here are settled again, with their trading charge
        carried = BilledElsewhere.objects.filter(period__gte=row.first_period.shifted(-4))
        if earliest := carried.aggregate(first=Min("period"))["first"]:
            days[TRADING_CHARGE] = min(day, earliest.first_date)
    histories = {each.definition: each for each in rate_histories()}
    facts, lacking = [], []
    for rate, needed_on in days.items():
        value = histories[rate].on(day)
        if value is None or histories[rate].on(needed_on) is None:
            lacking.append(rate.title)
            facts.append((rate.title, f"None is in force on {formats.day(needed_on)}"))
        else:
            facts.append((rate.title, f"{formats.rate(value)} {rate.unit}"))
    summary = f"Still to be set: {', '.join(lacking)}." if lacking else f"These are in force on {formats.day(day)}."
    kind = KINDS["rates"]
    return Step("rates", "Rates", _status(not lacking), summary, kind.roles, "load rates FILE", facts, kind=kind)


def _assets() -> Step:
    kind, holdings = KINDS["assets"], Holding.objects.count()
    summary = "Load the AESO's asset list. It registers the participants whom the opening files name."
    if holdings:
        counts = f"{count_of(Participant.objects.count(), 'participant')} and {count_of(holdings, 'holding')}"
        summary = f"The register has {counts}."
    return Step("assets", "Asset list", _status(holdings), summary, kind.roles, "load assets FILE", kind=kind)


def _files(actor: Actor, row: Installation) -> list[Step]:
    kinds = opening_kinds()
    last_loads = {
        each.kind: each for each in Load.objects.filter(kind__in=kinds).order_by("kind", "-id").distinct("kind")
    }
    return [_file(actor, kind, last_loads.get(name), name in row.files_not_needed) for name, kind in kinds.items()]


def _file(actor: Actor, kind: Kind, load: Load | None, has_none: bool) -> Step:
    command = f"load {kind.name} FILE, or setup --none {kind.name}"
    about = _ABOUT_FILES.get(kind.name, "No file has been loaded.")
    step = Step(kind.name, kind.title, Status.MISSING, about, kind.roles, command, kind=kind)
    if load:
        step.status, step.summary = Status.DONE, f"Last loaded on {formats.moment(load.loaded_at)}."
        if actor.has(*kind.readers):
            step.load, step.facts = load, [(label, figure) for label, figure in load.outcome.get("totals", [])]
    elif has_none:
        step.status, step.summary = Status.NONE, "There are none to bring in."
    return step

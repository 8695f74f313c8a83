"""The words of an e-mail about one notice, or about several of one kind."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse
from django.utils.text import Truncator

from iso_core.notices.kinds import URGENT
from iso_core.notices.models import Notice

MOST_LISTED = 25
MOST_SUBJECTS = 3  # a month's preliminary, final and statement of account
LONGEST_EXTRACT = 300  # characters of each listed notice's body


@dataclass(frozen=True)
class Entry:
    """A notice as one address is told of it. One that `is_for_billing` is for somebody who may not have an account."""

    notice: Notice
    path: str
    is_for_billing: bool = False


def letter(entries: Sequence[Entry]) -> tuple[str, str]:
    """Return the subject and body of the e-mail about some notices of one kind."""
    paragraphs = _listed(entries) if len(entries) > 1 else _parts(entries[0], entries[0].notice.body)
    subject = settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + _subject(entries)
    return subject, "\n\n".join([*paragraphs, *_how_to_get_access(entries)])


def _subject(entries: Sequence[Entry]) -> str:
    """Return each different subject if they are few, so that a final statement does not hide behind its preliminary."""
    named = list(dict.fromkeys(each.notice.subject for each in entries))
    if len(named) > MOST_SUBJECTS:
        named = named[:1]
    others = len(entries) - len(named)
    return "; ".join(named) + (f" (and {others:,} more like it)" if others else "")


def _listed(entries: Sequence[Entry]) -> list[str]:
    """Return a paragraph for each notice. Nothing is cut from urgent ones, or for an address that has no inbox."""
    opening = f"You have {len(entries):,} notices of one kind."
    if entries[0].notice.event.startswith(URGENT) or any(each.is_for_billing for each in entries):
        return [opening, *("\n".join(_parts(each, each.notice.body)) for each in entries)]
    listed, rest = entries[:MOST_LISTED], entries[MOST_LISTED:]
    closing = f"The {len(rest):,} more that are not listed here are" if rest else "They are all"
    return [
        opening,
        *("\n".join(_parts(each, _extract(each.notice.body))) for each in listed),
        f"{closing} in your inbox:\n{settings.SITE_URL}{reverse('notices:inbox')}",
    ]


def _extract(body: str) -> str:
    """Return the start of a body, with no blank line, because those set one notice apart from the next."""
    return Truncator("\n".join(filter(str.strip, body.splitlines()))).chars(LONGEST_EXTRACT)


def _parts(entry: Entry, body: str) -> list[str]:
    notice = entry.notice
    whose = f"For {notice.organisation}" if notice.organisation else ""
    reference = f"Reference: {notice.reference}" if entry.is_for_billing and notice.reference else ""
    return [part for part in (notice.subject, whose, body, reference, f"{settings.SITE_URL}{entry.path}") if part]


def _how_to_get_access(entries: Sequence[Entry]) -> list[str]:
    billed = dict.fromkeys(each.notice.organisation for each in entries if each.is_for_billing)
    if not (names := [f"{each} (reference {each.reference})" for each in billed if each]):
        return []
    return [
        f"The ISO sends this to the billing e-mail of {', '.join(names)}. Its links need an account on ISO Portal. "
        "If you have none, ask your organisation's administrator to invite you. If it has no administrator, "
        "ask the ISO for an invitation, and quote that reference."
    ]

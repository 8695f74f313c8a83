"""The ways in which an operation says no. Pages, the API and commands each show these in their own way."""

from collections.abc import Iterable

from iso_core.words import cited


class Refusal(Exception):
    """A request that will not be carried out, with the cause and what to do about it.

    `code` is stable for programs to test, `rule` is the section broken (such as "103.5(3)"), and `details` holds one
    sentence for each separate fault.
    """

    code = "refused"

    def __init__(self, message: str, *, code: str = "", rule: str = "", details: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.code = code or self.code
        self.rule = rule
        self.details = list(details)

    @property
    def headline(self) -> str:
        return f"{self.message} ({cited(self.rule)})" if self.rule else self.message

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"  {detail}" for detail in self.details)])


class Forbidden(Refusal):
    """The actor's roles do not allow this."""

    code = "forbidden"


class NeedsSecondPerson(Refusal):
    """The act is sound, but somebody else with one of `roles` has to approve it.

    A page or the API answers this by storing a proposal for them. A program that calls an operation sees the refusal.
    """

    code = "needs_second_person"

    def __init__(self, message: str, *, roles: Iterable[str], organisation_id: int | None = None, rule: str = ""):
        super().__init__(message, rule=rule)
        self.roles = tuple(roles)
        self.organisation_id = organisation_id  # whose users approve it; None for ISO staff


class Conflict(Refusal):
    """The request was sound, but the thing has moved on: somebody else acted first, or it was already done."""

    code = "conflict"


def require_reason(reason: str) -> None:
    """Refuse a reason that is empty or only spaces."""
    if not reason.strip():
        raise Refusal("Give a reason.", code="incomplete")

"""The retailer's analyst also works for a second retailer, and has yet to answer the invitation of a third.

A new colleague has yet to answer the analyst's own invitation.
"""

from datetime import datetime, timedelta

from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.people import invitations
from iso_core.people.models import Invitation
from iso_portal.demo.stage import Stage


def story(stage: Stage) -> None:
    def invite_analyst(code: str, role: Role, now: datetime) -> Invitation:
        analyst = stage.actor("retailer").user
        assert analyst is not None
        invitation = invitations.invite_colleague(
            actor=stage.member(now, code), now=now, email=analyst.email, name=analyst.name, roles=[role]
        )
        change(invitation, awaits_mail=False)  # nobody is to be mailed invented history
        return invitation

    def join_second_retailer(now: datetime) -> None:
        invitation = invite_analyst("DAYD", Role.SETTLEMENT, now)
        invitations.accept(actor=stage.actor("retailer"), now=now, invitation=invitation)

    def invite_trader(now: datetime) -> None:
        invitation = invitations.invite_colleague(
            actor=stage.actor("retailer"),
            now=now,
            email="trader@demo.example",
            name="New trader (demo)",
            roles=[Role.TRADING],
        )
        change(invitation, awaits_mail=False)

    stage.at(stage.now, invite_trader)
    stage.ago(10, join_second_retailer)
    stage.at(stage.now - timedelta(days=1), lambda now: invite_analyst("MIRA", Role.READ_ONLY, now))

"""Registration staff bring in contacts, agents and statuses. An ISO administrator can also invite the contacts."""

from iso_core.people.models import Contact
from registration.applications.models import AgentAppointment
from registration.participants.models import OpeningStatus
from tests.actions.harness import Ask, example

INVITERS = {"iso_registration", "iso_administrator"}
CONTACTS = "participant,email\nGENCO,pat@example.com\n"


@example("opening-contacts.invite-all", may=INVITERS)
def _(load):
    load("contacts", CONTACTS)
    return Ask(data={"only": "GENCO", "role": "administrator"}, api_data={"only": ["GENCO"], "role": "administrator"})


@example("opening-contacts.invite", may=INVITERS)
def _(load):
    load("contacts", CONTACTS)
    return Ask(Contact.objects.get())


@example("opening-contacts.remove", may={"iso_registration"})
def _(load):
    load("contacts", CONTACTS)
    return Ask(Contact.objects.get())


@example("opening-agents.remove", may={"iso_registration"})
def _(load):
    load("agents", "participant,agent,scope\nGENCO,TRADER,trading\n")
    return Ask(AgentAppointment.objects.get())


@example("opening-statuses.remove", may={"iso_registration"})
def _(load):
    load("statuses", "participant,status\nGENCO,suspended\n")
    return Ask(OpeningStatus.objects.get())

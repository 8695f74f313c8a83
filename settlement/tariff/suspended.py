"""Which system access services are suspended (103.7(7)(d))."""

from django.db.models import Exists, OuterRef, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from settlement.tariff.models import Service, ServiceSuspension
from settlement.tariff.queries import services


def listed_services(actor: Actor) -> QuerySet[Service]:
    """Return the services that an actor can see, each knowing whether it is suspended."""
    standing = ServiceSuspension.of(OuterRef("organisation"), OuterRef("point"), OuterRef("rate"))
    return services(actor).annotate(has_suspension=Exists(standing))


def services_to_suspend(case: Case) -> list[Service]:
    """Return the newest version of each of an organisation's services that a case has not already suspended."""
    own = Service.objects.filter(organisation=case.organisation_id, is_replaced=False).order_by(
        "point", "rate", "start_date"
    )
    newest = {(each.point, each.rate): each for each in own}
    done = ServiceSuspension.objects.filter(under=case.pk, closed_at=None).values_list(
        "service__point", "service__rate"
    )
    return [newest[key] for key in sorted(newest.keys() - set(done))] if newest else []

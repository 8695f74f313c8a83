import django_filters
from django.urls import reverse

from iso_core.actions.declaring import Action
from iso_core.actions.views import page
from iso_core.desks.sections import Desk, Section
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.tables import Table
from settlement.tariff import forms, views
from settlement.tariff.actions import APPROVE_BILLING, readers
from settlement.tariff.models import Arrangement, Recalculation, Service
from settlement.tariff.operations.services import set_arrangement, set_service
from settlement.tariff.queries import TERMS
from settlement.tariff.rules.terms import RATES
from settlement.tariff.statements import ask_recalculation
from settlement.tariff.suspended import listed_services
from settlement.tariff.workflows import TARIFF_STAFF

keepers = allow(*TARIFF_STAFF)


class ServiceTable(Table):
    row_type = Service
    whose = TERMS

    point = columns.LinkColumn("Point", linkify=lambda record: reverse("tariff:point", args=[record.point]))
    participant = columns.Column("Customer", order_by="organisation__participant__code")
    rate = columns.Column()
    start_date = columns.DateColumn("From")
    end_date = columns.DateColumn("To")
    contract_mw = columns.PowerColumn("Contract capacity (MW)")
    substation_fraction = columns.RateColumn("Substation fraction")
    psc = columns.FlagColumn("PSC")
    loss_factor_percent = columns.RateColumn("Loss factor (%)")
    is_suspended = columns.FlagColumn("Suspended", orderable=False)


class ServiceFilter(django_filters.FilterSet):
    point = django_filters.CharFilter(lookup_expr="iexact", label="Point")
    rate = django_filters.ChoiceFilter(choices=[(each, each) for each in RATES], label="Rate")


class ArrangementTable(Table):
    row_type = Arrangement
    whose = TERMS

    point = columns.Column(css="key")
    participant = columns.OrganisationColumn("Customer", accessor="organisation")
    first_period = columns.Column("From", css="nowrap")
    last_period = columns.Column("To", css="nowrap")
    formula = columns.Column("Meters", orderable=False)
    losses = columns.Column("Loss table", orderable=False)
    schedule = columns.Column("Monthly payments", orderable=False)


class RecalculationTable(Table):
    row_type = Recalculation
    whose = TERMS

    participant = columns.OrganisationColumn("Customer", accessor="organisation")
    period = columns.Column("Month")
    is_done = columns.FlagColumn("Billed")


section = Section("tariff")
section.add(
    "Services",
    Desk(
        "tariff-services",
        "System access services",
        "Open a point for a month's charges, and the quarter-hours that set them.",
        readers,
        listed_services,
        ServiceTable,
        [Action("new", "Set a service's terms", keepers, set_service, forms.TermsForm, is_repeatable=True)],
        ServiceFilter,
        links=[("Change a contract capacity", "cases:new-capacity-change")],
    ),
)
section.page("", "point", "tariff/points/<path:point>/", views.point)
section.page("Billing", "billing", "tariff/billing/", views.billing)
section.page("", "approve", "tariff/billing/<period:period>/approve/", page(APPROVE_BILLING))
section.page("Estimate a bill", "estimate", "tariff/estimate/", views.estimator)
section.page("Effect of new rates", "effects", "tariff/effects/", views.effects)
section.add(
    "Totalizing",
    Desk(
        "totalized-points",
        "Totalized points",
        "Meters billed as one point, with any duplication avoidance rider. Tariff 10.3, and Riders A1 to A4.",
        readers,
        lambda actor: TERMS.visible(actor, Arrangement.objects.select_related("organisation").order_by("-id")),
        ArrangementTable,
        [
            Action(
                "new",
                "Totalize meters",
                keepers,
                set_arrangement,
                forms.ArrangementForm,
                "It replaces any for that point from its first month.",
            )
        ],
    ),
)
section.add(
    "Recalculations",
    Desk(
        "tariff-recalculations",
        "Recalculations",
        "Months to be billed again: on their next basis or, past the final one, on the next statement. Ask by "
        "disputing a line. Tariff 10.4.",
        readers,
        lambda actor: TERMS.visible(actor, Recalculation.objects.select_related("organisation").order_by("-id")),
        RecalculationTable,
        [Action("new", "Recalculate a month", keepers, ask_recalculation, forms.RecalculationForm)],
    ),
)

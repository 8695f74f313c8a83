"""The two checklists, each with a route for every one of its actions."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.whose import for_staff
from iso_core.actions.api import named, serves
from iso_core.actions.declaring import Action
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.intervals import date_and_he
from markets.dispatch.rules.merit_order import SHORTFALL, SURPLUS
from markets.facilities.access import staff
from markets.sequences.actions import ACTIONS
from markets.sequences.checklists import CONDITIONS, Checklist
from markets.sequences.rules import State
from markets.sequences.shortfall import shortfall_checklist
from markets.sequences.situation import HourAhead, Situation
from markets.sequences.surplus import surplus_checklist


class StepActionSerializer(serializers.Serializer):
    action = serializers.CharField(help_text="Its route, under the checklist's.")
    suggested = serializers.DictField(child=serializers.CharField(), help_text="Values for some of its fields.")


class ChecklistStepSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    rule = serializers.CharField()
    state = serializers.CharField(help_text=f"One of {', '.join(State)}.")
    available_mw = energy(allow_null=True, help_text="What more it could give.")
    given_mw = energy(allow_null=True, help_text="What it gives now.")
    left_mw = energy(allow_null=True, help_text="What is still short or over after it.")
    price = money(allow_null=True, help_text="The marginal price if the sequence stopped here.")
    notes = serializers.ListField(child=serializers.CharField())
    forward = StepActionSerializer(many=True)
    back = StepActionSerializer(many=True)


class HourAheadSerializer(serializers.Serializer):
    date = serializers.SerializerMethodField()
    he = serializers.SerializerMethodField()
    demand_mw = energy()
    spare_mw = energy()
    short_mw = energy()
    over_mw = energy()
    price = money()

    def get_date(self, row: HourAhead) -> str:
        return date_and_he(row.hour)[0].isoformat()

    def get_he(self, row: HourAhead) -> str:
        return date_and_he(row.hour)[1]


@extend_schema_serializer(many=False)
class SequenceSerializer(serializers.Serializer):
    condition = serializers.CharField(help_text=f"One of {', '.join(CONDITIONS)}.")
    headline = serializers.CharField()
    gap_mw = energy(allow_null=True, help_text="What is short, or over. It is null with no reading of demand.")
    left_mw = energy(allow_null=True, help_text="The part of that which no step covers.")
    steps = ChecklistStepSerializer(many=True, source="lines")
    hours_ahead = HourAheadSerializer(many=True, source="situation.ahead")


class StepTakenSerializer(serializers.Serializer):
    done = serializers.CharField()


def _route(action: Action) -> Callable[..., Response]:
    def answer(self: Endpoint, request: Request, **_: Any) -> Response:
        return Response({"done": self.attempt.word(action.done)})

    route = serves(action, responses=StepTakenSerializer, url_path=action.name, url_name=action.name)
    return route(named(f"act_{action.name.replace('-', '_')}", answer))


def _endpoint(name: str, checklist: Callable[[Situation], Checklist]) -> type[Endpoint]:
    @extend_schema(responses=SequenceSerializer)
    def read(self: Endpoint, request: Request, **_: Any) -> Response:
        return Response(SequenceSerializer(checklist(Situation(self.now))).data)

    members = {
        "__doc__": f"The steps of a supply {name} in their order, each with its state and its effect.",
        "__module__": __name__,
        "access": staff,
        "whose": for_staff(),
        "pagination_class": None,
        "filter_backends": (),
        "list": read,
    }
    routes = {each.__name__: each for each in map(_route, ACTIONS[name].values())}
    return type(name.title(), (Endpoint,), members | routes)


Shortfall = _endpoint(SHORTFALL, shortfall_checklist)
Surplus = _endpoint(SURPLUS, surplus_checklist)

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import STAFF
from iso_core.accounts.whose import for_staff
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.schema import SingleSchema
from iso_core.installation.queries import iso_details
from iso_core.intervals import local_date
from iso_core.web.access import allow
from settlement.opening.setup import actions
from settlement.opening.setup.steps import Status, setup_for


class IsoDetailsSerializer(serializers.Serializer):
    """As they are stored, or else as the settings give them. What is not known is empty."""

    name = serializers.CharField()
    address = serializers.CharField(allow_blank=True)
    gst_number = serializers.CharField(allow_blank=True)
    bank_name = serializers.CharField(allow_blank=True)
    bank_institution = serializers.CharField(allow_blank=True)
    bank_transit = serializers.CharField(allow_blank=True)
    bank_account = serializers.CharField(allow_blank=True)


class SetupStepSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="For a file, its kind.")
    title = serializers.CharField()
    status = serializers.ChoiceField([each.value for each in Status])
    summary = serializers.CharField()
    roles = serializers.ListField(child=serializers.CharField(), help_text="Who can do it.")
    facts = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="Pairs of a label and a value. For a file, the control totals of its last load.",
    )


class SetupSerializer(serializers.Serializer):
    is_done = serializers.BooleanField(source="setup.is_done")
    is_live = serializers.BooleanField(source="setup.is_live", help_text="Whether statements have been issued.")
    first_period = serializers.CharField(source="setup.first_period", allow_null=True)
    iso = IsoDetailsSerializer()
    steps = SetupStepSerializer(source="setup.steps", many=True)


class MailTestSerializer(serializers.Serializer):
    is_sent = serializers.BooleanField()
    failure = serializers.CharField(allow_blank=True, help_text="Why it was not sent, and what to check.")


class SettingUp(Endpoint):
    """How far setting up has got, and what is still missing."""

    access = allow(*STAFF)
    whose = for_staff()
    schema = SingleSchema()

    def _standing(self) -> Response:
        setup = setup_for(self.actor, local_date(self.now))
        return Response(SetupSerializer({"setup": setup, "iso": iso_details()._asdict()}).data)

    @extend_schema(responses=SetupSerializer)
    def list(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.SET_DETAILS, responses=SetupSerializer)
    def details(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.SET_BANK_ACCOUNT, responses=SetupSerializer, url_path="bank-account")
    def bank_account(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.SET_MAIL_SERVER, responses=SetupSerializer, url_path="mail-server")
    def mail_server(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.FORGET_MAIL_SERVER, responses=SetupSerializer, url_path="forget-mail-server")
    def forget_mail_server(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.TEST_MAIL, responses=MailTestSerializer, url_path="test-mail")
    def test_mail(self, request: Request) -> Response:
        failure = self.attempt.result.mail_failure
        return Response(MailTestSerializer({"is_sent": not failure, "failure": failure}).data)

    @serves(actions.SET_FIRST_PERIOD, responses=SetupSerializer, url_path="first-period")
    def first_period(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.CLEAR_FIRST_PERIOD, responses=SetupSerializer, url_path="clear-first-period")
    def clear_first_period(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.SKIP_FILE, responses=SetupSerializer, url_path="skip-file")
    def skip_file(self, request: Request) -> Response:
        return self._standing()

    @serves(actions.EXPECT_FILE, responses=SetupSerializer, url_path="expect-file")
    def expect_file(self, request: Request) -> Response:
        return self._standing()

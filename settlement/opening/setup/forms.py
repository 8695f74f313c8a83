from django import forms

from iso_core.actions.forms import ActionForm
from iso_core.installation.models import Installation
from iso_core.installation.queries import first_period, installation, iso_details
from iso_core.web.fields import PeriodField
from settlement.opening.setup.mail_server import USUAL_PORTS

_DIGITS = {"inputmode": "numeric", "autocomplete": "off"}


class IsoDetailsForm(ActionForm):
    name = forms.CharField(label="Legal name", max_length=200, required=False)
    address = forms.CharField(required=False, max_length=1500, widget=forms.Textarea({"rows": 4}))
    gst_number = forms.CharField(
        label="GST number", required=False, max_length=40, help_text="Such as 123456789 RT0001."
    )

    def prepare(self) -> None:
        self.start_from(iso_details())


class IsoBankAccountForm(ActionForm):
    bank = forms.CharField(max_length=200)
    institution = forms.CharField(
        label="Institution number", max_length=20, help_text="Three digits.", widget=forms.TextInput(_DIGITS)
    )
    transit = forms.CharField(
        label="Transit number", max_length=20, help_text="Five digits.", widget=forms.TextInput(_DIGITS)
    )
    account = forms.CharField(
        label="Account number", max_length=40, help_text="5 to 12 digits.", widget=forms.TextInput(_DIGITS)
    )

    def prepare(self) -> None:
        iso = iso_details()
        self.initial.update(
            bank=iso.bank_name, institution=iso.bank_institution, transit=iso.bank_transit, account=iso.bank_account
        )


class MailServerForm(ActionForm):
    host = forms.CharField(label="Server", max_length=253, help_text="Such as smtp.example.com.")
    security = forms.ChoiceField(label="Encryption", choices=Installation.Security.choices)
    port = forms.IntegerField(
        required=False, min_value=1, max_value=65535, help_text="Leave it empty for the usual one."
    )
    username = forms.CharField(
        label="User name", required=False, max_length=254, widget=forms.TextInput({"autocomplete": "off"})
    )
    password = forms.CharField(
        required=False,
        max_length=254,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="It is never shown again. Leave it empty to keep the stored one, for the same server and user.",
    )
    sender = forms.CharField(max_length=254, help_text="Whom mail is from, such as The Pool <pool@example.com>.")

    def prepare(self) -> None:
        row = installation()
        if row.mail_host:
            port = None if row.mail_port == USUAL_PORTS[row.mail_security] else row.mail_port
            self.initial.update(host=row.mail_host, security=row.mail_security, port=port)
            self.initial.update(username=row.mail_username, sender=row.mail_sender)


class MailTestForm(ActionForm):
    address = forms.EmailField(label="Send it to", max_length=254)

    def prepare(self) -> None:
        self.initial["address"] = self.actor.user.email if self.actor.user else ""


class FirstPeriodForm(ActionForm):
    period = PeriodField(label="The first month that is billed here")

    def prepare(self) -> None:
        self.initial["period"] = str(first_period() or "")


class FileKindForm(ActionForm):
    kind = forms.CharField(max_length=40, help_text="A kind of opening file, as for `iso-portal load`.")

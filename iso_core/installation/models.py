from django.db import models
from django.db.models import Q

from iso_core.db import PeriodField


class Installation(models.Model):
    """What the ISO has said about itself in setting up. There is one row at most."""

    class Security(models.TextChoices):
        STARTTLS = "starttls", "STARTTLS, usually on port 587"
        TLS = "tls", "TLS, usually on port 465"
        NONE = "none", "None, usually on port 25"

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    first_period = PeriodField(null=True, help_text="The first month that is billed here.")
    files_not_needed = models.JSONField(default=list, help_text="The kinds of opening file of which it has none.")

    # Where one of these is empty, the setting applies: read them through `queries.iso_details`.
    name = models.CharField(max_length=200, blank=True)
    address = models.TextField(blank=True)
    gst_number = models.CharField(max_length=40, blank=True)
    bank_name = models.CharField(max_length=200, blank=True)
    bank_institution = models.CharField(max_length=3, blank=True)
    bank_transit = models.CharField(max_length=5, blank=True)
    bank_account = models.CharField(max_length=12, blank=True)

    mail_host = models.CharField(max_length=253, blank=True, help_text="If it is empty, EMAIL_URL applies.")
    mail_port = models.PositiveIntegerField(null=True)
    mail_security = models.CharField(max_length=10, choices=Security.choices, blank=True)
    mail_username = models.CharField(max_length=254, blank=True)
    mail_password = models.TextField(blank=True, help_text="Encrypted.")
    mail_sender = models.CharField(max_length=320, blank=True)
    mail_tested_at = models.DateTimeField(null=True, help_text="Null if it has not been tested since it changed.")
    mail_failure = models.TextField(blank=True, help_text="Why that test failed, if it did.")

    class Meta:
        constraints = [models.CheckConstraint(name="one_installation", condition=Q(id=1))]

    def __str__(self) -> str:
        return "Set-up"

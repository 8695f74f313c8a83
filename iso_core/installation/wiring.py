from collections.abc import Callable

from django.db import transaction

from iso_core import encryption
from iso_core.installation.models import Installation


@encryption.stored_secrets.register
def stored_mail_password() -> list[str]:
    """Return the mail password as it is stored, if there is one."""
    return list(Installation.objects.exclude(mail_password="").values_list("mail_password", flat=True))


@encryption.rewrite_secrets.register
def rewrite_mail_password(rewrite: Callable[[str], str]) -> None:
    """Pass the stored mail password through a function."""
    with transaction.atomic():
        for row in Installation.objects.exclude(mail_password="").select_for_update():
            row.mail_password = rewrite(row.mail_password)
            row.save(update_fields=["mail_password"])

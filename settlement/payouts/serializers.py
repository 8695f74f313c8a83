from typing import Any

from rest_framework import serializers

from iso_core.api.fields import money
from settlement.ledger.naming import AccountIdField
from settlement.payouts.models import PaymentRun
from settlement.payouts.queries import payouts_of
from settlement.payouts.reviewing import review


class BankDetailsSerializer(serializers.Serializer):
    number = serializers.CharField()
    participant = AccountIdField(source="organisation")
    name = serializers.CharField(source="organisation.name")
    holder = serializers.CharField()
    institution = serializers.CharField()
    transit = serializers.CharField()
    masked_account = serializers.CharField()
    letter = serializers.CharField(allow_blank=True)
    status = serializers.CharField(help_text="waiting, approved, rejected, withdrawn, replaced or stopped")
    entered_at = serializers.DateTimeField()
    entered_by = serializers.CharField(source="entered_by_name")
    approved_at = serializers.DateTimeField(allow_null=True)
    approved_by = serializers.CharField(source="approved_by_name", allow_blank=True)
    ended_at = serializers.DateTimeField(allow_null=True)
    ended_because = serializers.CharField(allow_blank=True)


class RevealedAccountSerializer(serializers.Serializer):
    account = serializers.CharField()


class PayoutItemSerializer(serializers.Serializer):
    """`billed` is the sum of `set_off`, `settled_before`, `held_back` and `amount`."""

    id = serializers.IntegerField()
    reference = serializers.CharField(source="item.reference")
    description = serializers.CharField(source="item.description")
    due_date = serializers.DateField(source="item.due_date")
    billed = money()
    set_off = money()
    set_off_against = serializers.CharField(allow_blank=True)
    settled_before = money()
    held_back = money()
    hold = serializers.CharField(allow_blank=True, help_text="left_out, withheld, already_withheld or no_details")
    reason = serializers.CharField(allow_blank=True)
    amount = money(help_text="What is paid.")


class PayoutSerializer(serializers.Serializer):
    reference = serializers.CharField(help_text="The end-to-end ID.")
    participant = serializers.CharField(source="account_id")
    name = serializers.CharField()
    payment_date = serializers.DateField(source="run.payment_date")
    account = serializers.CharField(source="details.summary", allow_null=True, help_text="Masked.")
    amount = money()
    status = serializers.CharField(help_text="not paid, planned, approved, sent, confirmed, returned or cancelled")
    cleared_date = serializers.DateField(source="payment.cleared_date", allow_null=True)
    items = PayoutItemSerializer(many=True)


class PaymentRunSerializer(serializers.Serializer):
    number = serializers.CharField()
    payment_date = serializers.DateField()
    due_by = serializers.DateField(allow_null=True)
    status = serializers.CharField(help_text="draft, waiting, approved, rejected or cancelled")
    total = money()
    prepared_at = serializers.DateTimeField()
    prepared_by = serializers.CharField(source="prepared_by_name")
    approved_at = serializers.DateTimeField(allow_null=True)
    approved_by = serializers.CharField(source="approved_by_name", allow_blank=True)
    downloaded_at = serializers.DateTimeField(allow_null=True)
    not_in_file = serializers.ListField(child=serializers.CharField(), help_text="Payments that its file leaves out.")
    ended_at = serializers.DateTimeField(allow_null=True)
    ended_because = serializers.CharField(allow_blank=True)


class PaymentRunWarningSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="early, not_collected, not_in_bank, payee_owes or new_details")
    message = serializers.CharField()


class WholePaymentRunSerializer(PaymentRunSerializer):
    digest = serializers.CharField(source="review.digest", allow_blank=True, help_text="Send it to approve the run.")
    changes = serializers.ListField(
        source="review.changes", child=serializers.CharField(), help_text="If there are any, prepare it again."
    )
    warnings = PaymentRunWarningSerializer(source="review.warnings", many=True)
    payments = PayoutSerializer(many=True)

    def to_representation(self, instance: PaymentRun) -> dict[str, Any]:
        more = {
            "review": review(instance, self.context["view"].now),
            "payments": payouts_of(instance).prefetch_related("items__item"),
        }
        return super().to_representation({**vars(instance), **more})

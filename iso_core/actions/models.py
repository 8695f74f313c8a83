from django.db import models


class SentForm(models.Model):
    """A form that was lately acted on, kept so that the same one is not acted on again by mistake."""

    user = models.ForeignKey("accounts.User", models.CASCADE, related_name="+")
    digest = models.CharField(
        max_length=64, db_index=True, help_text="Of the action, its row and all that was entered."
    )
    sent_at = models.DateTimeField()
    outcome = models.TextField(help_text="What its sender was told.")
    url = models.CharField(max_length=500, blank=True, help_text="Where its sender was taken.")

    def __str__(self) -> str:
        return self.outcome

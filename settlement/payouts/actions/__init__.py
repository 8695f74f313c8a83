"""What can be done about payments out. Importing this declares all of it."""

from settlement.payouts.actions import details_actions, run_actions

__all__ = ["details_actions", "run_actions"]

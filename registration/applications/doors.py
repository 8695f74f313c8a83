"""Released names, which now live in registration.applications.actions."""

from registration.applications.actions import own as own

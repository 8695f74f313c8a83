"""Released names, which now live in registration.waivers.actions."""

import registration.waivers.actions  # noqa: F401

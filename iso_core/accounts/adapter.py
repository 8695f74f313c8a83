"""Released names, which now live in iso_core.people.adapter."""

from iso_core.people.adapter import Adapter as Adapter

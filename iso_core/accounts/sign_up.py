"""Released names, which now live in iso_core.people.sign_up."""

from iso_core.people.sign_up import NameForm as NameForm

"""Released names, which now live in iso_core.people.sign_in_urls."""

from iso_core.people.sign_in_urls import urlpatterns as urlpatterns

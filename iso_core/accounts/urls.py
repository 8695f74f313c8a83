"""Released names, which now live in iso_core.people.token_urls."""

from iso_core.people.token_urls import app_name as app_name
from iso_core.people.token_urls import urlpatterns as urlpatterns

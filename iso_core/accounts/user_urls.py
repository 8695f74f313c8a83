"""Released names, which now live in iso_core.people.urls."""

from iso_core.people.urls import app_name as app_name
from iso_core.people.urls import urlpatterns as urlpatterns

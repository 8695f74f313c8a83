from django.urls import path

from iso_core.actions.actions import IN_BULK
from iso_core.actions.views import page

app_name = "bulk"
urlpatterns = [path("", page(IN_BULK), name="act")]

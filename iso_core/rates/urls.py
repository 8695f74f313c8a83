from django.urls import path

from iso_core.actions.views import page
from iso_core.rates import actions, views

app_name = "rates"
urlpatterns = [
    path("public/rates/", views.rate_list, name="list"),
    path("rates/set/", page(actions.SET_RATE), name="set"),
]

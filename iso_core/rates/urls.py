from django.urls import path

from iso_core.rates import views

app_name = "rates"
urlpatterns = [
    path("public/rates/", views.rate_list, name="list"),
    path("rates/set/", views.rate_form, name="set"),
]

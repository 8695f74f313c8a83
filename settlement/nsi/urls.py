from django.urls import path

from settlement.nsi import views

app_name = "nsi"
urlpatterns = [
    path("instructions/", views.instruction_list, name="list"),
]

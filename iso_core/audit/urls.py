from django.urls import path

from iso_core.audit import views

app_name = "audit"
urlpatterns = [path("", views.trail, name="list")]

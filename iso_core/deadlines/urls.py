from django.urls import path

from iso_core.deadlines import views

app_name = "deadlines"
urlpatterns = [
    path("", views.queue, name="queue"),
]

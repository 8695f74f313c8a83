from django.urls import path

from settlement.metering import views

app_name = "metering"
urlpatterns = [
    path("volumes/", views.volumes, name="volumes"),
    path("volumes/<int:pk>/<period:period>/", views.holding_volumes, name="holding"),
]

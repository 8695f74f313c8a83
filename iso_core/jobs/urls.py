from django.urls import path

from iso_core.jobs import views

app_name = "jobs"
urlpatterns = [path("<int:pk>/", views.detail, name="detail")]

from django.urls import path

from registration.participants import views

app_name = "participants"
urlpatterns = [
    path("participants/", views.participant_list, name="list"),
    path("participants/<str:code>/", views.participant_detail, name="detail"),
    path("participants/<str:code>/billing/", views.billing_form, name="billing"),
]

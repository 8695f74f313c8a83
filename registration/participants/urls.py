from django.urls import path

from iso_core.actions.views import page
from registration.participants import actions, views

app_name = "participants"
urlpatterns = [
    path("public/register/", views.public_participants, name="public_participants"),
    path("public/register/assets/", views.public_assets, name="public_assets"),
    path("public/register/agents/", views.public_agents, name="public_agents"),
    path("participants/", views.participant_list, name="list"),
    path("participants/<str:code>/", views.participant_detail, name="detail"),
    path("participants/<str:code>/billing/", page(actions.SET_BILLING_DETAILS), name="billing"),
]

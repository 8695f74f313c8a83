from django.urls import path

from iso_core.actions.views import page
from iso_core.people import actions, views

app_name = "users"
urlpatterns = [
    path("users/", views.user_list, name="list"),
    path("users/invite/", page(actions.INVITE), name="invite"),
    path("users/invite/<slug:reference>/", page(actions.INVITE_TO), name="invite_to"),
    path("users/invitations/", views.invitation_list, name="invitations"),
    path("users/invitations/<int:pk>/resend/", page(actions.RESEND), name="resend"),
    path("users/invitations/<int:pk>/withdraw/", page(actions.WITHDRAW), name="withdraw"),
    path("users/second-factor/", page(actions.REQUIRE_SECOND_FACTOR), name="second_factor"),
    path("users/<slug:pk>/roles/", page(actions.SET_ROLES), name="roles"),
    path("users/<slug:pk>/remove/", page(actions.REMOVE), name="remove"),
    path("users/<slug:pk>/reset/", page(actions.RESET), name="reset"),
    path("invitations/<slug:key>/", views.invitation_link, name="invitation"),
    path("invitations/<slug:key>/accept/", page(actions.JOIN), name="join"),
    path("invitations/<slug:key>/decline/", page(actions.DECLINE_BY_LINK), name="decline_by_link"),
    path("organisation/new/", page(actions.FOUND), name="new_organisation"),
    path("organisations/", views.own_organisations, name="organisations"),
    path("organisations/invitations/<int:pk>/accept/", page(actions.ACCEPT), name="accept"),
    path("organisations/invitations/<int:pk>/decline/", page(actions.DECLINE), name="decline"),
    path("organisations/<slug:reference>/switch/", page(actions.SWITCH_ORGANISATION), name="switch_organisation"),
    path("organisations/<slug:reference>/leave/", page(actions.LEAVE), name="leave"),
    path("act-for/", page(actions.SWITCH_PRINCIPAL), name="switch"),
    path("address/", page(actions.CHANGE_ADDRESS), name="change_address"),
    path("address/confirm/", page(actions.CONFIRM_ADDRESS), name="confirm_address"),
]

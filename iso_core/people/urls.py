from django.urls import path

from iso_core.people import views

app_name = "users"
urlpatterns = [
    path("users/", views.user_list, name="list"),
    path("users/invite/", views.invite, name="invite"),
    path("users/invite/<slug:reference>/", views.invite, name="invite_to"),
    path("users/<int:pk>/roles/", views.roles, name="roles"),
    path("users/<int:pk>/remove/", views.remove, name="remove"),
    path("users/<int:pk>/reset/", views.reset_second_factor, name="reset"),
    path("organisation/new/", views.new_organisation, name="new_organisation"),
    path("act-for/", views.switch_principal, name="switch"),
]

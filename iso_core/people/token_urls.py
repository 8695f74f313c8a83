from django.urls import path

from iso_core.people import token_views as views

app_name = "tokens"
urlpatterns = [
    path("", views.token_list, name="list"),
    path("new/", views.issue_token, name="issue"),
    path("<int:pk>/revoke/", views.revoke_token, name="revoke"),
]

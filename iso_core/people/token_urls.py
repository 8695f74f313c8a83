from django.urls import path

from iso_core.actions.views import page
from iso_core.people import actions
from iso_core.people import token_views as views

app_name = "tokens"
urlpatterns = [
    path("", views.token_list, name="list"),
    path("new/", page(actions.ISSUE_TOKEN), name="issue"),
    path("<int:pk>/revoke/", page(actions.REVOKE_TOKEN), name="revoke"),
]

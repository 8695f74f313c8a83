from django.urls import path

from iso_core.actions.views import page
from iso_core.notices import actions, views

app_name = "notices"
urlpatterns = [
    path("", views.inbox, name="inbox"),
    path("read/", page(actions.READ_ALL), name="read_all"),
    path("<int:pk>/", views.notice_detail, name="detail"),
]

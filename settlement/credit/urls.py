from django.urls import path

from iso_core.actions.views import page
from settlement.credit import actions, views

app_name = "credit"
urlpatterns = [
    path("", views.overview, name="overview"),
    path("guarantors/new/", page(actions.ADD_GUARANTOR), name="guarantor"),
    path("<slug:reference>/", views.position, name="position"),
    path("<slug:reference>/rating/", page(actions.RECORD_RATING), name="rating"),
    path("<slug:reference>/file/", page(actions.EDIT_FILE), name="file"),
]

from django.urls import path

from settlement.credit import views

app_name = "credit"
urlpatterns = [
    path("", views.overview, name="overview"),
    path("guarantors/new/", views.guarantor_form, name="guarantor"),
    path("<slug:reference>/", views.position, name="position"),
    path("<slug:reference>/rating/", views.rating_form, name="rating"),
    path("<slug:reference>/file/", views.file_form, name="file"),
]

from django.urls import path

from iso_core.loads import views

app_name = "loads"
urlpatterns = [
    path("loads/", views.load_list, name="list"),
    path("loads/<int:pk>/", views.load_detail, name="detail"),
    path("loads/upload/", views.new_upload, name="new"),
    path("loads/uploads/<int:pk>/", views.upload_detail, name="upload"),
    path("loads/uploads/<int:pk>/confirm/", views.confirm, name="confirm"),
    path("loads/uploads/<int:pk>/discard/", views.discard, name="discard"),
]

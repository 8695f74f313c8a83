from django.urls import path

from iso_core.actions.views import page
from iso_core.loads import actions, views

app_name = "loads"
urlpatterns = [
    path("loads/", views.load_list, name="list"),
    path("loads/<int:pk>/", views.load_detail, name="detail"),
    path("loads/upload/", page(actions.UPLOAD), name="new"),
    path("loads/templates/<slug:kind>.csv", views.template, name="template"),
    path("loads/uploads/<int:pk>/", views.upload_detail, name="upload"),
    path("loads/columns/", views.choice_list, name="choices"),
    path("loads/columns/<int:pk>/forget/", page(actions.FORGET_COLUMNS), name="forget_columns"),
    path("loads/uploads/<int:pk>/columns/", page(actions.CHOOSE_COLUMNS), name="choose_columns"),
    path("loads/uploads/<int:pk>/confirm/", page(actions.CONFIRM), name="confirm"),
    path("loads/uploads/<int:pk>/discard/", page(actions.DISCARD), name="discard"),
]

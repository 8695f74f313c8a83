from django.urls import path

from iso_core.actions.views import page
from settlement.runs import actions, views

app_name = "runs"
urlpatterns = [
    path("runs/<int:pk>/changes/", views.run_comparison, name="comparison"),
    path("positions/", views.contracted_position, name="positions"),
    path("runs/", views.run_list, name="list"),
    path("runs/new/", page(actions.START), name="new"),
    path("runs/<int:pk>/", views.run_detail, name="detail"),
    path("runs/<int:pk>/lines/<int:line_id>/", views.run_line, name="line"),
]

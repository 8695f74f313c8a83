from django.urls import path

from settlement.runs import views

app_name = "runs"
urlpatterns = [
    path("runs/<int:pk>/changes/", views.run_comparison, name="comparison"),
    path("positions/", views.contracted_position, name="positions"),
    path("runs/", views.run_list, name="list"),
    path("runs/new/", views.new_run, name="new"),
    path("runs/<int:pk>/", views.run_detail, name="detail"),
    path("runs/<int:pk>/lines/<int:line_id>/", views.run_line, name="line"),
]

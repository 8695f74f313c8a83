from django.urls import path

from settlement.statements import views
from settlement.statements.reconciliation_views import reconciliation

app_name = "statements"
urlpatterns = [
    path("statements/<slug:number>/reconcile/", reconciliation, name="reconcile"),
    path("statements/<slug:number>/changes/", views.comparison, name="comparison"),
    path("statements/", views.statement_list, name="list"),
    path("statements/issue/<int:run_id>/", views.issue_form, name="issue"),
    path("statements/<slug:number>/", views.statement_detail, name="detail"),
    path("statements/<slug:number>/lines/<int:position>/", views.line_detail, name="line"),
    path("statements/<slug:number>/download/<slug:extension>/", views.document, name="document"),
]

from django.urls import path

from iso_core.actions.views import page
from settlement.statements import actions, views

app_name = "statements"
urlpatterns = [
    path("statements/<slug:number>/reconcile/", page(actions.RECONCILE), name="reconcile"),
    path("statements/<slug:number>/changes/", views.comparison, name="comparison"),
    path("statements/", views.statement_list, name="list"),
    path("statements/issue/<int:run_id>/", page(actions.ISSUE), name="issue"),
    path("statements/<slug:number>/", views.statement_detail, name="detail"),
    path("statements/<slug:number>/lines/<int:position>/", views.line_detail, name="line"),
    path("statements/<slug:number>/download/<slug:extension>/", views.document, name="document"),
    path("held-items/", views.held_item_list, name="held"),
    path("held-items/<int:pk>/code/", page(actions.RECODE_ITEM), name="recode_item"),
    path("held-items/<int:pk>/cancel/", page(actions.CANCEL_ITEM), name="cancel_item"),
]

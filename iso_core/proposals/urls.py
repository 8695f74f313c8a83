from django.urls import path

from iso_core.actions.views import page
from iso_core.proposals import actions, views

app_name = "proposals"
urlpatterns = [
    path("", views.proposal_list, name="list"),
    path("<slug:number>/", views.proposal_detail, name="detail"),
    path("<slug:number>/approve/", page(actions.APPROVE), name="approve"),
    path("<slug:number>/reject/", page(actions.REJECT), name="reject"),
    path("<slug:number>/withdraw/", page(actions.WITHDRAW), name="withdraw"),
    path("<slug:number>/documents/<int:pk>/", views.document, name="document"),
]

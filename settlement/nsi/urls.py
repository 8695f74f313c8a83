from django.urls import path

from iso_core.actions.views import page
from settlement.nsi import actions, views

app_name = "nsi"
urlpatterns = [
    path("instructions/", views.instruction_list, name="list"),
    path("instructions/new/", page(actions.SUBMIT), name="new"),
    path("instructions/file/", page(actions.SUBMIT_FILE), name="file"),
    path("instructions/<slug:number>/", views.instruction_detail, name="detail"),
    path("instructions/<slug:number>/deregister/", page(actions.DEREGISTER), name="deregister"),
    path("instructions/<slug:number>/cancel/", page(actions.CANCEL), name="cancel"),
    path("instructions/<slug:number>/accept/", page(actions.ACCEPT), name="accept"),
    path("instructions/<slug:number>/decline/", page(actions.DECLINE), name="decline"),
    path("instructions/<slug:number>/withdraw/", page(actions.WITHDRAW), name="withdraw"),
]

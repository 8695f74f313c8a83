from django.urls import path, re_path

from iso_core.actions.views import page
from iso_core.cases import actions, views
from iso_core.cases.declaring import all_case_actions

app_name = "cases"
urlpatterns = [
    path("", views.case_list, name="list"),
    path("new/", views.start, name="start"),
    path("<slug:number>/", views.case_detail, name="detail"),
    path("<slug:number>/message/", page(actions.WRITE), name="message"),
    path("<slug:number>/assign/", page(actions.ASSIGN), name="assign"),
    path("<slug:number>/documents/<int:pk>/", views.attachment, name="attachment"),
]
for declared in all_case_actions():
    kind, prefix = declared.workflow.kind, declared.workflow.prefix
    urlpatterns += [path(f"new/{start.name}/", page(start), name=f"new-{start.name}") for start in declared.starts]
    urlpatterns += [
        re_path(rf"^(?P<number>{prefix}-[0-9]+)/{name.replace('_', '-')}/$", page(move), name=f"{kind}-{name}")
        for name, move in declared.moves.items()
    ]

from django.urls import path, re_path

from iso_core.cases import views
from iso_core.cases.doors import all_doors

app_name = "cases"
urlpatterns = [
    path("", views.case_list, name="list"),
    path("new/", views.start, name="start"),
    path("<slug:number>/", views.case_detail, name="detail"),
    path("<slug:number>/message/", views.message, name="message"),
    path("<slug:number>/assign/", views.assign, name="assign"),
    path("<slug:number>/documents/<int:pk>/", views.attachment, name="attachment"),
]
for doors in all_doors():
    kind, prefix = doors.workflow.kind, doors.workflow.prefix
    urlpatterns += [
        path(f"new/{each.name}/", views.opening_view(each), name=f"new-{each.name}") for each in doors.openings
    ]
    urlpatterns += [
        re_path(
            rf"^(?P<number>{prefix}-[0-9]+)/{name.replace('_', '-')}/$",
            views.step_view(doors, name),
            name=f"{kind}-{name}",
        )
        for name in doors.all_steps
    ]

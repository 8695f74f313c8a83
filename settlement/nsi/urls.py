from django.urls import path

from settlement.nsi import views

app_name = "nsi"
urlpatterns = [
    path("instructions/", views.instruction_list, name="list"),
    path("instructions/new/", views.new_instruction, name="new"),
    path("instructions/file/", views.instruction_file, name="file"),
    path("instructions/<slug:number>/", views.instruction_detail, name="detail"),
    path("instructions/<slug:number>/deregister/", views.deregister, name="deregister"),
    *(
        path(f"instructions/<slug:number>/{act}/", views.answer, {"act": act}, name=act)
        for act in ("accept", "decline", "withdraw")
    ),
]

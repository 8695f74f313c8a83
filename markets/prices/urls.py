from django.urls import path

from markets.prices import views

app_name = "prices"
urlpatterns = [
    path("public/prices/", views.price_list, name="list"),
]

from django.urls import path

from iso_portal.aeso import views

app_name = "aeso"
urlpatterns = [
    path("poolprice-api/v1.1/price/poolPrice", views.price_report, {"report": "pool"}, name="pool_prices"),
    path("systemmarginalprice-api/v1.1/price/systemMarginalPrice", views.price_report, {"report": "smp"}, name="smp"),
    path("assetlist-api/v1/assetlist", views.asset_list, name="assets"),
    path("reports/pool-price.csv", views.price_report, {"report": "pool", "as_csv": True}, name="pool_prices_csv"),
    path("reports/smp.csv", views.price_report, {"report": "smp", "as_csv": True}, name="smp_csv"),
]

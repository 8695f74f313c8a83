from django.core.cache import caches
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from redis.exceptions import RedisError


def healthz(request: HttpRequest) -> JsonResponse:
    """503 without PostgreSQL. Without Redis people can still read and submit, so that is only "degraded"."""
    database = redis = True
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        database = False
    try:
        caches["progress"].get("health")
    except RedisError:
        redis = False
    status = "down" if not database else "ok" if redis else "degraded"
    return JsonResponse({"status": status, "database": database, "redis": redis}, status=200 if database else 503)

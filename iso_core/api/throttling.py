import time
from typing import Any

from django.conf import settings
from django.core.cache import caches
from redis.exceptions import RedisError
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from iso_core.api.authentication import actor_of


class PerMinute(BaseThrottle):
    """So many requests a minute, for a user or else an address. With Redis down there is no limit."""

    def allow_request(self, request: Request, view: Any) -> bool:
        user = actor_of(request).user
        key = f"requests:{user.pk if user else self.get_ident(request)}:{int(time.time()) // 60}"
        try:
            caches["progress"].add(key, 0, timeout=120)
            return bool(caches["progress"].incr(key) <= settings.API_REQUESTS_PER_MINUTE)
        except (RedisError, ValueError):  # a ValueError means that Redis was emptied between the two calls
            return True

    def wait(self) -> float:
        return 60 - time.time() % 60

from django.conf import settings
from django.contrib.auth import login
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from iso_core.accounts.models import User
from iso_core.web.access import Request, public
from iso_portal.demo import SIGN_INS


@public
@require_POST
def demo_sign_in(request: Request) -> HttpResponse:
    """One click in place of the demo's published password. Anywhere else, there is no such page."""
    chosen = [each.email for each in SIGN_INS if each.key == request.POST.get("role")]
    if not (settings.DEMO and chosen):
        raise Http404
    login(request, get_object_or_404(User, email=chosen[0], is_active=True))
    return redirect("home")

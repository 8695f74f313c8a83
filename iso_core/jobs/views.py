from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import HttpResponseClientRefresh

from iso_core.jobs import queries
from iso_core.jobs.models import Job
from iso_core.jobs.operations import RESEND_AFTER, progress_of
from iso_core.web.access import Request, signed_in
from iso_core.web.forms import done


@signed_in
def detail(request: Request, pk: int) -> HttpResponse:
    """Show live progress while a job waits or works; then its result, or why there is none."""
    job = get_object_or_404(queries.jobs(request.actor), pk=pk)
    if job.status == Job.Status.WAITING:
        percent, step = progress_of(job)
        is_stalled = not job.attempts and request.now - job.created_at > RESEND_AFTER
        shown = {"job": job, "is_waiting": True, "percent": percent, "step": step, "is_stalled": is_stalled}
        return render(request, "jobs/progress.html" if request.htmx else "jobs/detail.html", shown)
    if request.htmx:
        return HttpResponseClientRefresh()
    if job.status == Job.Status.DONE and job.result_url:
        return done(request, job.result_url, job.message)
    return render(request, "jobs/detail.html", {"job": job})

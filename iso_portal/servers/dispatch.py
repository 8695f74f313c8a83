"""The dispatch worker's process, which `serve` starts."""

import django

from iso_portal.celery import app


def main() -> None:
    """Keep the dispatch lane's time, and answer its queue, until the process is told to stop."""
    django.setup()
    from iso_core.jobs.dispatch_worker import keep_time
    from iso_core.jobs.schedules import Lane

    keep_time()
    options = ["--queues", Lane.DISPATCH.value, "--hostname", "dispatch@%h", "--pool", "solo"]
    app.start(["--quiet", "worker", *options, "--without-gossip", "--without-mingle", "--without-heartbeat"])


if __name__ == "__main__":
    main()

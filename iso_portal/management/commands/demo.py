from django.utils import timezone

from iso_portal.demo import PASSWORD, SIGN_INS, seed_once
from iso_portal.demo.feed import run_feed
from iso_portal.management.commands.serve import Command as Serve


class Command(Serve):
    help = "Make an invented market, once and in a home of its own, and serve it."

    def prepare(self) -> list[str]:
        self.stderr.write("Setting up the demo market…", self.style.HTTP_INFO)
        seed_once(timezone.now())
        run_feed(now=timezone.now())  # so that one that was stopped has readings before anything looks at their age
        return [
            "",
            f"Sign in with the password {PASSWORD} as:",
            *(f"  {each.email:<28}{each.label}" for each in SIGN_INS),
        ]

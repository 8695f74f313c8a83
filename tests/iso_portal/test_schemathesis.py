import subprocess
import sys
from pathlib import Path

import pytest
from django.utils import timezone

from iso_core.accounts.operations import issue_token
from tests.market import issue, load_month

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.mark.django_db(transaction=True)
def test_generated_requests_find_no_server_error_and_no_departure_from_the_schema(
    live_server, people, load, settings, tmp_path
):
    settings.API_REQUESTS_PER_MINUTE = 10**6
    load_month(load)
    issue()
    _, secret = issue_token(actor=people.retail, now=timezone.now(), name="Test", roles=["administrator"], days=1)
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/schema/?format=json"]
    command += [
        "--header",
        f"Authorization: Bearer {secret}",
        "--checks",
        CHECKS,
        "--seed",
        "1",
        "--phases",
        "fuzzing",
        "--max-examples",
        "2",
    ]
    # These would end the token that the rest depend on.
    command += [
        "--exclude-path-regex",
        "/(revoke|remove|roles)/$",
        "--suppress-health-check",
        "all",
        "--no-color",
        "--warnings",
        "off",
    ]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stdout + result.stderr

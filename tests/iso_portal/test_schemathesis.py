import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest
import requests
import schemathesis
from django.utils import timezone

from benchmarks import crawling
from iso_core.people.tokens import issue_token
from tests.market import issue, load_month

pytestmark = pytest.mark.slow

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


def test_the_demo_s_own_rows_answer_as_the_schema_says(demo):
    """Generated requests seldom hit on a real row, so this asks for each list, and for all about its first row."""
    schema = schemathesis.openapi.from_path(Path(__file__).parents[2] / "docs" / "openapi.yml")
    readable = [path for path, methods in schema.raw_schema["paths"].items() if "get" in methods]
    checked = set()

    def check(client, path, address):
        answer = client.get(address)
        request = requests.Request("GET", f"http://testserver{address}").prepare()
        headers = {name.lower(): [value] for name, value in answer.headers.items()}
        response = schemathesis.Response(answer.status_code, headers, answer.getvalue(), request, 0, False)
        schema[path]["GET"].validate_response(response)
        checked.update([path] if answer.status_code == 200 else [])
        return answer

    for client, address in crawling.api_lists():
        listed = address.partition("?")[0]
        found = check(client, listed, address).json()
        for row in found["results"][:1] if "results" in found else ():
            for path in (each for each in readable if each.startswith(listed + "{")):
                check(client, path, path.format_map(defaultdict(lambda: 1, row, extension="json")))
    assert len(checked) > 100
    assert "/api/v1/statements/{number}/documents/{extension}/" in checked

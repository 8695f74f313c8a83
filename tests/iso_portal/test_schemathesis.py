import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest
import requests
import schemathesis

from benchmarks import crawling
from iso_core.accounts.models import User
from iso_core.accounts.roles import STAFF

pytestmark = pytest.mark.slow

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# These can end the token that the rest depend on, so they are swept last.
ENDING_ACCESS = "/((tokens|users)/.*/(revoke|remove|reset|roles)|token-rotations|organisations/.+)/$"
OPTIONS = {
    "--checks": CHECKS,
    "--phases": "fuzzing",
    "--max-examples": "10",
    "--seed": "1",
    "--generation-database": "none",
    "--request-timeout": "120",
    "--max-redirects": "0",
    "--suppress-health-check": "all",
    "--warnings": "off",
}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("role", ["administrator", "agent", "staff"])
def test_generated_requests_find_no_server_error_and_no_departure_from_the_schema(
    live_server, demo, staff, api, settings, tmp_path, caplog, role
):
    caplog.set_level("ERROR", "django.request")  # thousands of refusals would bury the report
    settings.API_REQUESTS_PER_MINUTE = 10**6
    emails = {"administrator": "generator@demo.example", "agent": "agent@demo.example"}
    user = staff(*STAFF) if role == "staff" else User.objects.get(email=emails[role])
    client = api(user)
    headers = {"Authorization": client.defaults["HTTP_AUTHORIZATION"]}
    headers |= {"Acting-For": "FABL"} if role == "agent" else {}
    # From a file, because Schemathesis waits only ten seconds for a schema, and a busy machine takes longer.
    (tmp_path / "schema.json").write_bytes(client.get("/api/v1/schema/?format=json").content)
    command = [Path(sys.executable).with_name("schemathesis"), "run", "schema.json", f"--url={live_server.url}"]
    command += [f"{option}={value}" for option, value in OPTIONS.items()]
    command += [f"--header={name}: {value}" for name, value in headers.items()]

    def sweep(paths):
        whole = [*command, paths, "--no-color"]
        result = subprocess.run(whole, cwd=tmp_path, capture_output=True, text=True, timeout=1800)
        print(result.stdout, result.stderr)
        assert result.returncode == 0, "Schemathesis found faults. Its report is in the captured output."

    sweep(f"--exclude-path-regex={ENDING_ACCESS}")
    still = requests.get(f"{live_server.url}/api/v1/statements/", headers=headers, timeout=60)
    assert still.status_code == 200, "The sweep ended its own access, so its later requests proved nothing."
    sweep(f"--include-path-regex={ENDING_ACCESS}")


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
        answer = check(client, listed, address)
        found = answer.json() if answer["Content-Type"] == "application/json" else {}
        for row in found["results"][:1] if "results" in found else ():
            for path in (each for each in readable if each.startswith(listed + "{")):
                check(client, path, path.format_map(defaultdict(lambda: 1, row, extension="json")))
    assert len(checked) > 100
    assert "/api/v1/statements/{number}/documents/{extension}/" in checked

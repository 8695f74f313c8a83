import json
import re
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.request import urlopen

import psutil

from tests.servers import COMMAND, clean_environment


def test_commands_share_a_home_and_leave_no_process_behind(portal):
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda year: portal("export", "calendar", year), ["2024", "2025", "2026"]))
    assert [len(each.stdout.splitlines()) for each in results] == [13] * 3
    assert not (portal.home / "postgres" / "postmaster.pid").exists()
    assert (portal.home / "secret-key").stat().st_mode & 0o077 == 0


def test_a_refusal_names_its_cause_without_a_traceback(portal, tmp_path):
    assert portal("load", "rates", "nowhere.csv").stderr == "nowhere.csv does not exist.\n"
    refused = portal("export", "calendar", "2025", DATABASE_URL=f"postgresql:///none?host={tmp_path}")
    assert refused.returncode == 1
    assert refused.stderr.startswith("The database could not be used")


def test_serve_answers_and_ctrl_c_stops_everything(portal):
    command = [COMMAND, "serve", "--port", "0", "--processes", "1"]
    with subprocess.Popen(command, env=clean_environment(portal.home), stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            assert json.load(urlopen(f"{url}/healthz", timeout=60))["status"] == "ok"
            assert urlopen(f"{url}/static/css/tokens.css", timeout=60).status == 200
            assert "Cannot listen" in portal("serve", "--port", url.rpartition(":")[2]).stderr
            children = psutil.Process(server.pid).children(recursive=True)
        finally:
            server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0
    assert [each for each in psutil.wait_procs(children, 10)[1] if each.status() != psutil.STATUS_ZOMBIE] == []


def test_the_wheel_has_the_templates_styles_and_pdf_layout(tmp_path):
    build = [
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--no-isolation",
        "--outdir",
        tmp_path,
        Path(__file__).parents[2],
    ]
    subprocess.run(build, check=True, capture_output=True)
    names = set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
    assert {
        "iso_portal/templates/base.html",
        "iso_portal/static/css/tokens.css",
        "settlement/statements/documents/statement.typ",
    } <= names

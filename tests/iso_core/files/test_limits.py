"""Each stated limit refuses, in a process that may not take much memory or work."""

import io
import subprocess
import sys
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.iso_core.files.saving import workbook

HEADER = b"participant,asset,date,he,mwh"
MEMORY = 1024 * 2**20
READ = f"""
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, ({MEMORY}, {MEMORY}))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from iso_core.files import FileRefused, ReadOptions, Source
from settlement.metering.layouts import read_volumes
try:
    read_volumes(Source("big", Path(sys.argv[1])), ReadOptions())
except FileRefused as refusal:
    print(refusal.message, *refusal.details)
"""


def huge(file):
    file.write(HEADER + b"\n")
    file.truncate(2**30 + 1)


def many_cells(file):
    file.write(HEADER + b"," * 195 + b"\n")
    for _ in range(751):
        file.write((b"P,A,2025-02-01,1,1" + b"," * 195 + b"\n") * 1000)


def with_sheet(file, write):
    saved = zipfile.ZipFile(io.BytesIO(workbook([HEADER.decode().split(",")])))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in saved.namelist():
            with archive.open(name, "w") as part:
                start, end, rest = saved.read(name).partition(b"</sheetData>")
                part.write(start)
                if end:
                    write(part)
                part.write(end + rest)


@pytest.mark.parametrize(
    ("write", "refusal"),
    [
        (huge, "1 GiB"),
        (lambda file: file.write(HEADER + b"\n" + b"9" * 2**27), "line"),
        (lambda file: file.write(HEADER + b",x" * 1000 + b"\nP,A,2025-02-01,1,1" + b",x" * 1000), "1,000"),
        (many_cells, "150,000,000"),
        (lambda file: with_sheet(file, lambda part: [part.write(b" " * 2**24) for _ in range(65)]), "1 GiB"),
        (
            lambda file: with_sheet(
                file, lambda part: part.write(b'<row r="1000000"><c r="ZZ1000000"><v>1</v></c></row>')
            ),
            "cells spread over",
        ),
    ],
    ids=["bytes", "line", "columns", "cells", "unpacked", "far cell"],
)
def test_a_file_past_a_limit_is_refused_within_a_gibibyte(tmp_path, write, refusal):
    with (path := tmp_path / "big").open("wb") as file:
        write(file)
    result = subprocess.run([sys.executable, "-c", READ, path], capture_output=True, text=True, timeout=120)
    path.unlink()
    assert refusal in result.stdout, result.stdout + result.stderr[-2000:]


def test_a_file_that_is_read_during_the_request_is_refused_past_5_mb(api, people):
    upload = SimpleUploadedFile("deals.csv", b"x" * (5 * 2**20 + 1))
    answer = api(people.genco.user).post(
        "/api/v1/net-settlement-instructions/file/", {"file": upload}, format="multipart"
    )
    assert (answer.json()["error"]["code"], "over 5 MB" in answer.text) == ("too_large", True)

import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_wheel_has_every_module_template_style_and_pdf_layout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    shipped = set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
    packages = {each.parent for each in ROOT.glob("*/__init__.py")} - {ROOT / "tests", ROOT / "benchmarks"}
    files = {path for package in packages for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc"}
    assert {str(path.relative_to(ROOT)) for path in files} - shipped == set()
    pages = {path for name in ("templates", "static") for path in (ROOT / name).rglob("*") if path.is_file()}
    assert ROOT / "templates/base.html" in pages
    assert {f"iso_portal/{path.relative_to(ROOT)}" for path in pages} - shipped == set()


def test_the_lock_holds_names_and_versions_only_and_satisfies_every_dependency():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.+]+", line)] == []
    locked = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    declared = [*PROJECT["project"]["dependencies"], *PROJECT["project"]["optional-dependencies"]["dev"]]
    for requirement in map(Requirement, declared):
        assert locked[canonicalize_name(requirement.name)] in requirement.specifier


def test_compose_has_no_default_secrets_and_checks_every_lasting_service():
    text = (ROOT / "docker-compose.yml").read_text()
    services = yaml.safe_load(text)["services"]
    assert {name for name, service in services.items() if "healthcheck" not in service} == {"migrate"}
    assert services["dispatch"]["command"] == ["serve", "--only", "dispatch"]
    assert services["web"]["volumes"] == services["worker"]["volumes"]
    assert set(re.findall(r"\$\{(?:SECRET_KEY|POSTGRES_PASSWORD)(..)", text)) == {":?"}
    assert {"SECRET_KEY=", "POSTGRES_PASSWORD="} <= set((ROOT / ".env.example").read_text().splitlines())

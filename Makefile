# Redis comes ready-built for Python 3.11 and 3.12 only, so those are preferred.
PYTHON ?= $(shell for each in python3.12 python3.11 python3; do $$each -c '' 2>/dev/null && break; done; echo $$each)
BIN := .venv/bin
PORT ?= 8000

.PHONY: run test test-slow check benchmark mutate simulate simulate-days schema install lock

run: install
	$(BIN)/iso-portal demo --port $(PORT)

test: install
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m 'not slow'

test-slow: install
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m slow

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	SECRET_KEY=check $(BIN)/mypy
	$(BIN)/lint-imports
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && ISO_PORTAL_HOME=$$home $(BIN)/iso-portal makemigrations --check --dry-run

benchmark: install
	$(BIN)/python -m benchmarks.month
	$(BIN)/python -m benchmarks.dispatch
	$(BIN)/python -m benchmarks.live
	$(BIN)/python -m benchmarks.tariff
	$(BIN)/python -m benchmarks.issuing
	$(BIN)/python -m benchmarks.pages

# Plants small faults and counts those that the tests catch. CI leaves it out. `make mutate SEED=7` draws another sample.
mutate: install
	nice -n 10 $(BIN)/python -m benchmarks.mutation --seed $(or $(SEED),1)

# Lives through random two-year histories, and prints any that fails as a test. CI leaves it out.
# `make simulate SEED=301 HISTORIES=20` runs others.
simulate: install
	nice -n 10 $(BIN)/pytest --numprocesses 2 --show-capture=no tests/simulation/many.py

# Random days of the live market. `make simulate-days SEED=101 DAYS=20 HOURS=4` runs others, and shorter.
simulate-days: install
	nice -n 10 $(BIN)/pytest --numprocesses 2 --show-capture=no tests/simulation/day/many.py

# Run this after a deliberate change to the API or to who may use a route, and read the difference.
schema: install
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && ISO_PORTAL_HOME=$$home $(BIN)/iso-portal spectacular --file docs/openapi.yml
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && ISO_PORTAL_HOME=$$home $(BIN)/iso-portal routes > docs/routes.csv

install: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit("ISO Portal needs Python 3.11 or later; try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock --editable '.[dev]'
	touch $@

lock:
	$(BIN)/pip freeze --exclude-editable > requirements.lock

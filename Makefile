# Needs only Python 3.11+ and make. `make PYTHON=python3.13` picks another interpreter.
PYTHON ?= python3
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --workflow-profile workflow/profiles/default --cores 8

.PHONY: all test lint verify reference pins

all: .venv/ready
	$(SNAKEMAKE)

test: .venv/ready
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/lint-imports

verify: .venv/ready
	$(SNAKEMAKE) verify

reference: .venv/ready
	$(SNAKEMAKE) refresh

pins: .venv/ready
	$(BIN)/uv pip compile pyproject.toml --all-extras --group dev --group benchmark --universal \
		--python-version 3.11 --no-header --no-annotate --quiet --output-file requirements.txt

.venv/ready: requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

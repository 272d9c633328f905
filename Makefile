PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: demo test lint format reference check-docs check-wheel bench clean

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

demo: $(INSTALLED)
	$(BIN)/mht estimate sample_data/respondents.csv --max-attempts 4 --format table

test: $(INSTALLED)
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(INSTALLED)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

reference: $(INSTALLED)
	$(BIN)/python -m scripts.reference > docs/reference.md

check-docs: $(INSTALLED)
	$(BIN)/python -m scripts.reference | diff docs/reference.md - || { echo 'Run: make reference'; exit 1; }
	$(BIN)/python -m scripts.check_docs

check-wheel: $(INSTALLED)
	scripts/check_wheel.sh $(BIN)/python

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf build dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache

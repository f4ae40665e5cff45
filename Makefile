PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet
PYTEST := $(BIN)/python -m pytest --numprocesses auto --dist worksteal
PLUGINS := $(wildcard plugins/*/)

.PHONY: demo test check lint test-versions benchmarks

demo: $(VENV)/.installed
	$(BIN)/foodalign demo --out demo-output --force

test: $(VENV)/.tools
	tools/setup-browser.sh
	tools/setup-r.sh $(VENV)
	$(PYTEST)

check: lint
	$(PYTEST) --quiet -m 'not slow'

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-versions: $(VENV)/.tools
	tools/test-versions.sh $(VENV)

benchmarks: $(VENV)/.tools
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/.tools: $(VENV)/.installed $(wildcard plugins/*/*.py plugins/*/*.toml)
	$(PIP) --editable '.[test,lint]' $(addprefix ./,$(PLUGINS))
	touch $@

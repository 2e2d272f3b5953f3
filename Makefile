PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
EXAMPLE := src/fmeakit/data/examples/bicycle-brake.$(if $(filter ru%,$(LANG)),ru,en).csv

.PHONY: demo test lint programs bench messages

demo: $(VENV)/.product
	$(BIN)/fmea analyze $(EXAMPLE)

test: lint programs
	$(BIN)/pytest --numprocesses auto

lint: $(VENV)/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

programs:
	sh .ci/install-programs

bench: $(VENV)/.bench
	$(BIN)/python benchmarks/analyze.py
	$(BIN)/python benchmarks/report.py
	$(BIN)/python benchmarks/server.py

# Adds new messages to the Russian catalogue and drops those no longer used.
messages: $(VENV)/.dev
	$(BIN)/pybabel -q extract -F pyproject.toml --no-location --sort-output -o $(VENV)/messages.pot src
	$(BIN)/pybabel -q update -l ru -w 116 -N --ignore-obsolete -i $(VENV)/messages.pot -o src/fmeakit/data/locale/ru.po

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	@touch $@

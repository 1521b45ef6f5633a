PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark docs validation

demo: .venv/.installed
	$(BIN)/bmi-dgvm example red-global demo
	$(BIN)/bmi-dgvm run demo/config.yaml --overwrite
	$(BIN)/bmi-dgvm plot demo/output.nc

test: .venv/.installed-dev
	$(BIN)/python -m pytest

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/.installed
	$(BIN)/python -m benchmarks.red_speed
	$(BIN)/python -m benchmarks.seib_speed
	$(BIN)/python -m benchmarks.ed_speed

validation: .venv/.installed
	$(BIN)/python -m validation.page $(TOWERS) $(CENSUS:%=--census %) $(CLIMATOLOGY:%=--climatology %)
	$(if $(REGROWTH),$(BIN)/python -m validation.ed_page $(TOWERS) $(REGROWTH))

docs: .venv/.installed
	$(BIN)/python docs/generate.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/.installed

PYTHON ?= python3
BIN := .venv/bin
LOWEST_TESTS ?= $(addprefix tests/,analysis cli config core engine files readers released schemes simulation test_api.py)
QUICK_TESTS ?= $(addprefix tests/,bmi/test_interface.py config core engine files released schemes) \
	--ignore-glob '*/test_stand.py' --ignore-glob '*/test_weather_mode.py'

.PHONY: demo quick test lint site lowest bounds fuzz benchmark docs canopy global scorecard validation notebooks

demo: .venv/.installed
	$(BIN)/bmi-dgvm example red-global demo
	$(BIN)/bmi-dgvm run demo/config.yaml --overwrite
	$(BIN)/bmi-dgvm plot demo/output.nc

test: .venv/.installed-dev
	$(BIN)/python -m tests.warm
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

# For everyday work: under two minutes, once the kernels are compiled.
quick: .venv/.installed-dev
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(QUICK_TESTS)

site: .venv/.installed-dev
	$(BIN)/mkdocs build

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests on the oldest versions that pyproject.toml allows. The examples need newer ones, and are left out.
lowest: .venv/.installed-dev
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --editable '.[cluster]'
	$(BIN)/uv pip install --quiet --python .venv/lowest pytest pytest-xdist hypothesis
	NUMBA_CACHE_DIR=$(CURDIR)/.venv/lowest/cache .venv/lowest/bin/python -m pytest --numprocesses 2 --dist worksteal \
		$(LOWEST_TESTS)

bounds: .venv/.installed-dev
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(CURDIR)/.venv/bounds $(BIN)/python -m pytest --numprocesses 2 \
		tests/engine tests/readers/test_inventories.py tests/robustness/test_extremes.py

fuzz: .venv/.installed-dev
	$(BIN)/python -m pytest --hypothesis-profile long tests/robustness/test_fuzzing.py

# Idle threads of BLAS spin, and would count as CPU time.
benchmark: export OPENBLAS_NUM_THREADS = 1
benchmark: .venv/.installed-dev
	$(BIN)/python -m benchmarks.red_speed
	$(BIN)/python -m benchmarks.land_use_speed
	$(BIN)/python -m benchmarks.seib_speed
	$(BIN)/python -m benchmarks.ed_speed
	$(BIN)/python -m benchmarks.canopy_speed
	$(BIN)/python -m benchmarks.many_cells
	$(BIN)/python -m benchmarks.exchange_speed
	$(BIN)/python -m benchmarks.bindings_speed
	$(BIN)/python -m benchmarks.whole_runs
	$(BIN)/python -m benchmarks.spin_up
	$(BIN)/python -m docs.headlines

canopy: .venv/.installed-dev
	$(BIN)/python -m validation.calibrate_canopy $(DATA)/tower-network
	$(BIN)/python -m validation.canopy_page $(DATA)
	$(BIN)/python docs/generate.py --tables

global: .venv/.installed-dev
	$(BIN)/python -m validation.calibrate_global $(DATA)
	$(BIN)/python docs/generate.py --tables

scorecard: .venv/.installed-dev
	$(BIN)/python -m validation.scorecard $(DATA)
	$(BIN)/python -m docs.headlines

validation: .venv/.installed-dev
	$(BIN)/python -m validation.seib_page $(TOWERS) $(CENSUS:%=--census %) $(CLIMATOLOGY:%=--climatology %)
	$(BIN)/python -m validation.red_page $(TOWERS)
	$(if $(REGROWTH),$(BIN)/python -m validation.ed_page $(TOWERS) $(REGROWTH))

docs: .venv/.installed-dev
	$(BIN)/python docs/generate.py
	$(BIN)/python -m docs.follow
	$(BIN)/python -m docs.headlines

notebooks:  # in the environment of environment.yml
	BMI_DGVM_DATA=$(abspath $(DATA)) jupyter nbconvert --to notebook --execute --inplace \
		--ExecutePreprocessor.record_timing=False coupling_examples/*.ipynb

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/.installed

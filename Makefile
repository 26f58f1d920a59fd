PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-windows lint workbook bundle benchmark

demo: .venv/.runtime
	mkdir -p build
	$(BIN)/xlqueue plan examples/week.csv --settings examples/week.toml -o build/week-staffing.xlsx

test: .venv/.dev
	$(BIN)/python -m pytest -n auto

test-windows: .venv/.dev
	$(BIN)/python -m pytest tests/wine

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

workbook: .venv/.dev
	$(BIN)/python -m workbook.build

bundle: .venv/.dev
	$(BIN)/python -m bundle --python "$(PYTHON_PACKAGE)"

# CPU time counts the threads that BLAS keeps spinning, which would double some figures at random.
benchmark: .venv/.peers
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/.dev .venv/.peers: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@

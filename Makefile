PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: prove test lint wheel-check lower-bounds

prove: $(VENV)/installed  ## Regenerate and check every certificate
	$(BIN)/asrg prove

test: $(VENV)/installed-dev  ## Run the tests and the examples in the docs
	$(BIN)/pytest -q -n auto --dist loadfile

lint: $(VENV)/installed-dev  ## Style, types and import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/installed-dev  ## Build a wheel and run it in a clean environment
	PYTHON=$(BIN)/python bash .ci/check-install

lower-bounds: $(VENV)/installed-dev  ## Run the quick tests with the oldest dependencies allowed
	PYTHON=$(BIN)/python bash .ci/check-lower-bounds

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@

PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: prove test lint wheel-check lower-bounds coq coq-shipped

prove: $(VENV)/installed  ## Regenerate and check every certificate
	$(BIN)/asrg prove

test: $(VENV)/installed-dev  ## Run the tests and the examples in the docs
	$(BIN)/pytest -q -rfEs -n auto --dist loadfile

lint: $(VENV)/installed-dev  ## Style, types and import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/installed-dev  ## Build a wheel and run it in a clean environment
	PYTHON=$(BIN)/python bash .ci/check-install

lower-bounds: $(VENV)/installed-dev  ## Run the quick tests with the oldest dependencies allowed
	PYTHON=$(BIN)/python bash .ci/check-lower-bounds

# The shipped certificates that Coq proves. The first one's folder builds the library for all.
COQ_PROOFS = paper-T paper-T-printed paper-G repaired-G-fit paper-G-counterexample
COQ_LIBRARY = $(CURDIR)/build/coq/$(firstword $(COQ_PROOFS))/library

coq: coq-shipped $(VENV)/installed-dev  ## Also prove the examples in Coq, and run coqchk
	$(MAKE) coq-shipped COQ_PROOFS="$(firstword $(COQ_PROOFS)) polynomial-G-fit"
	ASRG_COQ_HEAVY=1 ASRG_COQ_LIBRARY="$(COQ_LIBRARY)" $(BIN)/pytest -q tests/*/coq/test_theorems.py

coq-shipped: $(VENV)/installed  ## Have Coq prove the shipped certificates, in build/coq
	set -e; for name in $(COQ_PROOFS); do \
	  $(BIN)/asrg coq certificates/shipped/$$name.json --out build/coq/$$name; \
	  $(MAKE) -j2 -C build/coq/$$name LIBRARY=../$(firstword $(COQ_PROOFS))/library; \
	done
	$(MAKE) -j2 -C "$(COQ_LIBRARY)"

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@

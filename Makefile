PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PEERS ?= .venv-bench

# The tested versions. Newer pips take those of a build's own tools from the second variable.
PIP := PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt $(BIN)/python -m pip

.PHONY: demo install test lint bench trials compiled constraints

demo: $(VENV)/.installed
	$(BIN)/wagonlife demo

install: $(VENV)/.installed

test: $(VENV)/.installed-dev compiled
	$(BIN)/pytest -n auto --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/sqlfluff lint sql

bench: $(PEERS)/.installed $(VENV)/.installed-dev compiled
	$(BIN)/python -m benchmarks --peers $(PEERS)/bin/python $(BENCH_ARGS)

# The benchmark and the soak, each at its smallest. They stop with an error where their answers disagree.
trials: $(VENV)/.installed-dev compiled
	$(BIN)/pytest benchmarks/test_briefly.py

# As pip does for an installed copy. Where Python may not write bytecode, every process would compile the source anew.
compiled: $(VENV)/.installed
	$(BIN)/python -m compileall -q pipelines dashboard

# Moves every version to the newest that the requirements allow. Commit the result only if .ci/run then passes.
constraints:
	$(PYTHON) -m venv --clear .venv-newest
	.venv-newest/bin/python -m pip install --quiet --requirement requirements.txt --requirement requirements-dev.txt
	.venv-newest/bin/python -m pip list --format freeze --exclude pip --exclude setuptools >.venv-newest/versions
	(echo '# The versions that are tested together. `make constraints` writes this file.'; cat .venv-newest/versions) >constraints.txt
	rm -r .venv-newest

$(VENV)/.installed: pyproject.toml requirements.txt constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(PIP) install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed requirements-dev.txt
	$(PIP) install --quiet --requirement requirements-dev.txt
	touch $@

$(PEERS)/.installed: requirements-bench.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --requirement requirements-bench.txt
	touch $@

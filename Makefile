# Each target sets up .venv first, so Python 3.11 or later is all that is needed.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint site docs benchmark

demo: $(VENV)/.installed
	$(BIN)/cfst demo

# One run first compiles the kernels, so that the test processes do not each do so.
test: $(VENV)/.installed-test
	$(BIN)/cfst run examples/columns.csv > /dev/null
	$(BIN)/python -m pytest -n auto --maxprocesses 4

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual, as a site that opens from site/index.html.
site: $(VENV)/.installed-site
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

# The manual's figures and generated tables.
docs: $(VENV)/.installed
	$(BIN)/python -m docs.generate $(if $(DATABASE),--database "$(DATABASE)")

benchmark: $(VENV)/.installed-benchmark
	$(BIN)/python -m benchmarks

$(VENV)/.created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cfst needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.installed: pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@

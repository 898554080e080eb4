PYTHON ?= python3
BIN := .venv/bin
NODE := tests/support/node

.PHONY: install demo test lint soak failover bench mutate pins reference

# Where PYTHONDONTWRITEBYTECODE is set, every process would otherwise compile the source again as it starts.
install: .venv/installed
	@$(BIN)/python -m compileall -q gateway simulator migrations

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) scripts/install.py
	@touch $@

# make demo KEEP=1 leaves it running.
demo: install
	@$(BIN)/freddie-gateway demo $(if $(KEEP),--keep-running)

$(NODE)/node_modules/installed: $(NODE)/package.json
	cd $(NODE) && npm install --loglevel error
	@touch $@

# Without npm, the tests that need its packages are skipped.
test: install $(if $(shell command -v npm),$(NODE)/node_modules/installed)
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder -ra $(ARGS)

lint: install
	$(BIN)/ruff check --no-cache .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Writes the tables of docs/reference.md from the code.
reference: install
	$(BIN)/python -m scripts.write_reference

soak: install
	$(BIN)/python -m benchmarks.soak $(ARGS)

failover: install
	$(BIN)/python -m benchmarks.failover $(ARGS)

bench: install
	$(BIN)/python -m benchmarks.bench $(ARGS)

# ARGS takes patterns of mutants' names. See docs/architecture.md.
mutate: install
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[mutate]'
	set -f; $(BIN)/mutmut run $(ARGS)
	$(BIN)/mutmut results | sed '/not checked/d'

# After changing the dependencies in .venv, record their versions.
pins:
	$(BIN)/pip list --format freeze --exclude freddie-gateway --exclude pip --exclude setuptools > constraints.txt

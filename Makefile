PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo dashboard test lint lint-page

demo: .venv/.has-agvsim
	$(BIN)/agvsim run hospital

dashboard: .venv/.has-agvsim
	$(BIN)/agvsim serve

# The tests start hundreds of processes, and each would otherwise compile the source anew.
test: .venv/.has-test
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal

lint: .venv/.has-lint
	.ci/lint

# Only this target needs Node.js.
lint-page: node_modules/.installed
	npm run --silent lint

node_modules/.installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@

.venv/.has-agvsim: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "agvsim needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

# For CI: one pass of pip, and only the modules that get imported are ever compiled.
.venv/.has-all: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --no-compile -e '.[test,lint]'
	@touch .venv/.has-agvsim .venv/.has-test .venv/.has-lint $@

.venv/.has-%: .venv/.has-agvsim
	$(INSTALL) -e '.[$*]'
	@touch $@

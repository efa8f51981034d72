PYTHON ?= python3
BIN := .venv/bin
PIP := -m pip install --quiet --disable-pip-version-check
INSTALL := $(BIN)/python $(PIP) -c constraints.txt
LOWEST ?= build/lowest
TESTS ?= -n auto --dist worksteal
# The tests start hundreds of processes, and each would otherwise compile the source anew.
TEST_ENV := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1
# Most tests run on the compiled core, and the others on its source. Status 5 means "no such tests".
pytest = $(TEST_ENV) $(1)/python -m pytest -m "not source" $(TESTS) && \
	{ $(TEST_ENV) AGVSIM_PURE_PYTHON=1 $(1)/python -m pytest -m source $(TESTS) || [ $$? = 5 ]; }

.PHONY: core demo editor dashboard test test-lowest lint lint-page

demo: .venv/.has-agvsim
	$(BIN)/agvsim run hospital

editor: .venv/.has-agvsim
	$(BIN)/agvsim edit

dashboard: .venv/.has-agvsim
	$(BIN)/agvsim serve

# Optional after an edit: until then the edited source runs as it is, only slower.
core: build/compiler/.installed
	build/compiler/bin/python compile_core.py _compiled

build/compiler/.installed: constraints.txt
	$(PYTHON) -m venv build/compiler
	build/compiler/bin/python $(PIP) --no-compile -c constraints.txt mypy setuptools
	@touch $@

test: .venv/.has-test
	$(call pytest,$(BIN))

# The same tests, with each library at its lower bound in pyproject.toml. Needs Python 3.11.
test-lowest: $(LOWEST)/.installed
	$(call pytest,$(LOWEST)/bin)

$(LOWEST)/.installed: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python $(PIP) --no-compile -c $(LOWEST)/pins.txt -e '.[test,cluster]'
	@touch $@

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

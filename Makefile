# On Windows the recipes need a POSIX shell, such as Git Bash.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
VERSION := $(shell sed -n 's/^__version__ = "\(.*\)".*/\1/p' cau_core/__init__.py)
PYTHON_READY := .venv/.ready
NODE_READY := vscode-extension/node_modules/.package-lock.json

.PHONY: run test quick snapshots lint vsix e2e bench

run: vsix ## open the tour in VS Code
	scripts/open-tour.sh

test: $(PYTHON_READY)
	$(BIN)/pytest -n auto --dist worksteal

quick: $(PYTHON_READY) ## all but the tests that are marked slow
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

snapshots: $(PYTHON_READY) ## record the answers in tests/ide/snapshots anew; then read the diff
	UPDATE_SNAPSHOTS=1 $(BIN)/pytest -m "not slow" tests/ide

lint: $(PYTHON_READY) $(NODE_READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd vscode-extension && npm run --silent check

vsix: $(PYTHON_READY) $(NODE_READY) ## build vscode-extension/cau.vsix
	$(BIN)/python vscode-extension/scripts/bundle_server.py
	cd vscode-extension && npm run --silent build && npm run --silent package -- $(VERSION) > /dev/null

e2e: vsix ## drive the .vsix in real VS Code; screenshots go to .cache/screenshots
	scripts/install-code-server.sh .cache/code-server
	cd vscode-extension && npm run --silent e2e

bench: $(PYTHON_READY) ## measure speed; the plot goes to .cache/bench
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python -m benchmarks

$(PYTHON_READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10) and "CAU needs Python 3.10 or newer: make PYTHON=/path/to/python3")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

$(NODE_READY): vscode-extension/package-lock.json
	@command -v npm > /dev/null || { echo "Building the extension needs Node.js 20 or newer, with npm." >&2; exit 2; }
	cd vscode-extension && npm ci

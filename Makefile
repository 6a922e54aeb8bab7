# Needs only Python 3.11+ and make: uv is fetched into .tools, and the project into .venv.
PYTHON ?= python3
UV := .tools/bin/uv
RUN := $(UV) run --frozen

.PHONY: run test test-slow test-postgres check pin

run: $(UV)
	$(RUN) --no-dev hindsight serve

test: $(UV)
	$(RUN) pytest -m "not slow" --numprocesses auto --maxprocesses 4 --dist worksteal

# One at a time, since some kill a process in the middle of its work.
test-slow: $(UV)
	$(RUN) pytest -m slow

# Starts a Postgres of its own, so that must be installed.
test-postgres: $(UV)
	$(RUN) pytest --postgres --numprocesses auto --maxprocesses 4 --dist worksteal \
		tests/storage tests/api tests/access tests/pages tests/exports tests/released

check: $(UV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) lint-imports

# Keeps what a release stores and offers, in tests/released: make pin COMMIT=v1.0
COMMIT ?= HEAD
pin: $(UV)
	$(RUN) python -m pinning $(COMMIT)

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/python -m pip install --quiet "uv>=0.9"

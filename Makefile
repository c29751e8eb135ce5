# Each target sets up what it needs.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test test-all lint benchmark browser pins

run: $(VENV)/.product
	$(BIN)/raresight $(if $(PORT),--port $(PORT))

test: CASES := -m "not exhaustive"
test test-all: $(VENV)/.tools browser
	$(BIN)/python -m tests.compile_first
	$(BIN)/pytest -q -n 2 --dist loadgroup $(CASES)

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(VENV)/.tools
	$(BIN)/python -m benchmarks

browser: $(VENV)/.tools
	@command -v chromium-headless-shell || command -v chromium || command -v chromium-browser \
		|| command -v google-chrome || $(BIN)/playwright install --with-deps chromium

# After a change to the dependencies in pyproject.toml; needs uv.
pins:
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate --extra dev \
		-c requirements.txt pyproject.toml -o .ci/requirements.txt

$(VENV)/.product: requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -r requirements.txt
	$(BIN)/pip install -q --no-deps -e .
	touch $@

$(VENV)/.tools: $(VENV)/.product .ci/requirements.txt
	$(BIN)/pip install -q -r .ci/requirements.txt
	touch $@

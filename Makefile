PG_CONFIG ?= pg_config
# The system's Python is the one that the server embeds.
PYTHON ?= $(if $(wildcard /usr/bin/apt-get),/usr/bin/python3,python3)
PYTEST_ARGS ?=
BENCH_ARGS ?=
export PG_CONFIG

VENV := build/venv
PY := $(VENV)/bin/python
RUN := PYTHONPATH="$(CURDIR)/build/lib" $(PY)
PARALLEL := -n auto --maxprocesses 8 --dist worksteal
PYTEST := $(RUN) -m pytest $(PARALLEL)
SOURCES := setup.py pyproject.toml $(shell find sql -type f) \
	$(shell find src plpython -name '*.py' -o -name '*.pyi' -o -name '*.pxd')

.PHONY: all install uninstall setup setup-tests demo psql check test test-checked test-package \
	test-running-server test-debian docker-test lint bench dist clean
.NOTPARALLEL:

all: build/lib/.built

install: all
	$(RUN) -B -m pg_contraction install --destdir "$(DESTDIR)"

uninstall:
	PYTHONPATH=src $(PYTHON) -B -m pg_contraction uninstall --destdir "$(DESTDIR)"

setup:
	@tools/system-packages.sh

setup-tests:
	@tools/system-packages.sh --tests

demo: setup all
	@$(RUN) -m tools.demo

psql: setup all
	@$(RUN) -m tools.demo --prompt

# The quick loop: all but the real networks, the command line and the tests that need their own server.
check: setup-tests lint all
	$(PYTEST) -q -x tests/engine tests/api tests/sql -k 'not roads and not pgrouting and not dask' $(PYTEST_ARGS)

test: setup-tests all $(VENV)/.test
	$(PYTEST) --ignore=tests/package $(PYTEST_ARGS)

# The kernels under AddressSanitizer and UndefinedBehaviorSanitizer. Python itself leaks at exit.
PG_CONTRACTION_EFFORT ?= 10
test-checked: setup build/checked/lib/.built $(VENV)/.test
	PG_CONTRACTION_CHECKED=1 PG_CONTRACTION_EFFORT=$(PG_CONTRACTION_EFFORT) PYTHONMALLOC=malloc \
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	PYTHONPATH="$(CURDIR)/build/checked/lib" $(PY) -m pytest $(PARALLEL) --capture=sys \
		tests/engine tests/api/test_scanner.py $(PYTEST_ARGS)

test-package: setup-tests all $(VENV)/.test
	$(RUN) -m pytest tests/package $(PYTEST_ARGS)

# The mode that docker-test relies on, without Docker.
test-running-server: setup-tests all $(VENV)/.test
	$(RUN) -m tools.with_server $(PY) -m pytest $(PARALLEL) tests/sql $(PYTEST_ARGS)

# The whole suite on another Debian release, with its PostgreSQL, Python and pgRouting.
test-debian:
	@command -v debootstrap >/dev/null || tools/system-packages.sh debootstrap
	tools/test-debian.sh "$(SUITE)" test PYTEST_ARGS="$(PYTEST_ARGS)"

docker-test:
	docker compose -f docker/compose.yaml run --build --rm tests; \
	status=$$?; docker compose -f docker/compose.yaml down --volumes; exit $$status

lint: setup $(VENV)/.lint
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

bench: setup-tests all $(VENV)/.bench
	$(RUN) -m benchmarks $(BENCH_ARGS)

dist: setup $(VENV)/.test
	$(PY) -m build

clean:
	rm -rf build dist *.egg-info

$(VENV)/.made:
	$(PYTHON) -m venv $(VENV)
	$(PY) -m pip install --quiet 'pip>=25.1'
	touch $@

$(VENV)/.build $(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: pyproject.toml $(VENV)/.made
	@echo "Installing the Python packages for '$*' into $(VENV)"
	$(PY) -m pip install --quiet --group $*
	touch $@

build/lib/.built: $(SOURCES) $(VENV)/.build
	@echo "Compiling the kernels"
	$(PY) setup.py --quiet build --build-lib build/lib
	touch $@

build/checked/lib/.built: $(SOURCES) $(VENV)/.build
	@echo "Compiling the kernels with checks"
	PG_CONTRACTION_CHECKED=1 $(PY) setup.py --quiet build --build-base build/checked \
		--build-lib build/checked/lib
	touch $@

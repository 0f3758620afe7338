PG_CONFIG ?= pg_config
# The system's Python is the one that the server embeds.
PYTHON ?= $(if $(wildcard /usr/bin/apt-get),/usr/bin/python3,python3)
PYTEST_ARGS ?=
BENCH_ARGS ?=
ARCH ?= $(shell uname -m)
SUITE ?= $(shell . /etc/os-release && echo $$VERSION_CODENAME)
OLDEST_PYTHON ?= python3.10
NEWEST_PYTHON ?= 3.15
export PG_CONFIG
# The tests start the command hundreds of times, and each would compile all its modules again.
unexport PYTHONDONTWRITEBYTECODE

VENV := build/venv
PY := $(VENV)/bin/python
ARM := $(CURDIR)/build/debian/arm64
SERVERS := $(CURDIR)/build/postgres
RUN := PYTHONPATH="$(CURDIR)/build/lib" $(PY)
PARALLEL := -n auto --maxprocesses 8 --dist worksteal
PYTEST := $(RUN) -m pytest $(PARALLEL)
CONDA_FORGE := micromamba create --yes --quiet --override-channels --channel conda-forge
SOURCES := setup.py pyproject.toml $(shell find sql -type f) \
	$(shell find src plpython -name '*.py' -o -name '*.pyi' -o -name '*.pxd' -o -name '*.toml')

.PHONY: all install uninstall setup setup-tests demo psql check test test-checked test-package \
	test-running-server test-debian test-deb test-wheel test-oldest test-newest test-arm \
	test-postgres test-buildah docker-test lint lint-docker bench dist deb wheels setup-deb clean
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

setup-deb: setup
	@tools/system-packages.sh build-essential debhelper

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

test-package: setup-tests setup-deb all $(VENV)/.test
	$(RUN) -m pytest tests/package $(PYTEST_ARGS)

# The mode that docker-test relies on, without Docker.
test-running-server: setup-tests all $(VENV)/.test
	$(RUN) -m tools.with_server $(PY) -m pytest $(PARALLEL) tests/sql $(PYTEST_ARGS)

# The whole suite on another Debian release, with its PostgreSQL, Python and pgRouting.
test-debian:
	tools/test-debian.sh "$(SUITE)" test PYTEST_ARGS="$(PYTEST_ARGS)"

# The last release's package is there to be upgraded from.
test-deb: setup-deb all
	@tools/system-packages.sh lintian
	today=$$($(PY) -m tools.deb dist) && lintian --fail-on error,warning "$$today" && \
	last=$$($(PY) -m tools.deb build/releases --last-release) && \
	tools/test-installing.sh "$(SUITE)" deb "$$last" "$$today"

test-wheel: build/wheels/$(ARCH)/.built
	tools/test-installing.sh "$(SUITE)" wheel "$$(ls -v dist/*manylinux*$(ARCH).whl | tail -n 1)"

test-oldest: setup-tests all $(VENV)/.test
	$(RUN) -m tools.with_server tools/test-oldest.sh "$(OLDEST_PYTHON)" $(PARALLEL) $(PYTEST_ARGS)

test-newest: setup-tests all
	tools/test-newest.sh "$(NEWEST_PYTHON)" $(PARALLEL) tests/cli $(PYTEST_ARGS)

test-arm: all $(VENV)/.test build/wheels/aarch64/.built $(ARM)/python
	@tools/system-packages.sh qemu-user-static
	tools/test-arm.sh "$(CURDIR)/$(PY)" "$(ARM)" $(PARALLEL) $(PYTEST_ARGS)

# The other server is for pg_upgrade.
PG ?= 18
OTHER_PG ?= $(if $(filter 14,$(PG)),18,14)
test-postgres: setup-tests all $(VENV)/.test $(SERVERS)/$(PG)/.made $(SERVERS)/$(OTHER_PG)/.made
	PG_CONFIG="$(SERVERS)/$(PG)/bin/pg_config" \
	PG_CONTRACTION_OTHER_PG_CONFIG="$(SERVERS)/$(OTHER_PG)/bin/pg_config" \
	$(PYTEST) tests/sql tests/server tests/across $(PYTEST_ARGS)

test-buildah:
	@tools/system-packages.sh buildah
	tools/test-buildah.sh "$(PYTEST_ARGS)"

docker-test:
	docker compose -f docker/compose.yaml run --build --rm tests; \
	status=$$?; docker compose -f docker/compose.yaml down --volumes; exit $$status

lint: setup $(VENV)/.lint
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

# Neither needs a Docker engine.
lint-docker: build/linters/.made
	build/linters/bin/docker-compose -f docker/compose.yaml config --quiet
	build/linters/bin/actionlint .github/workflows/*.yml

bench: setup-tests all $(VENV)/.bench
	$(RUN) -m benchmarks $(BENCH_ARGS)

dist: setup $(VENV)/.test
	$(PY) -m build

deb: setup-deb all
	$(PY) -m tools.deb dist

wheels: build/wheels/$(ARCH)/.built

clean:
	rm -rf build dist *.egg-info

$(VENV)/.made:
	$(PYTHON) -m venv $(VENV)
	$(PY) -m pip install --quiet 'pip>=25.1'
	touch $@

$(addprefix $(VENV)/.,build test lint bench wheels): $(VENV)/.%: pyproject.toml $(VENV)/.made
	@echo "Installing the Python packages for '$*' into $(VENV)"
	$(PY) -m pip install --quiet --group $*
	touch $@

build/lib/.built: $(SOURCES) $(VENV)/.build
	@echo "Translating the kernels to C, and compiling them"
	$(PY) setup.py --quiet build --build-lib build/lib
	touch $@

build/checked/lib/.built: $(SOURCES) $(VENV)/.build
	@echo "Compiling the kernels with checks"
	PG_CONTRACTION_CHECKED=1 $(PY) setup.py --quiet build --build-base build/checked \
		--build-lib build/checked/lib
	touch $@

# conda-forge has pgRouting for 18 alone. On the others, the tests that need it or PostGIS skip.
# NumPy is for the test in which a user's own function imports the Python API.
$(SERVERS)/%/.made:
	$(CONDA_FORGE) --prefix "$(@D)" postgresql=$* postgresql-plpython 'python>=3.11' numpy \
		$(if $(filter 18,$*),postgis pgrouting)
	touch $@

build/linters/.made:
	$(CONDA_FORGE) --prefix "$(CURDIR)/$(@D)" docker-compose actionlint
	touch $@

$(ARM)/python:
	@tools/system-packages.sh debootstrap
	tools/arm-root.sh "$(ARM)"

build/wheels/$(shell uname -m)/.built: $(SOURCES) $(VENV)/.wheels | setup
	tools/wheel.sh $(VENV) $(notdir $(@D))
	touch $@

# Any other processor is aarch64, and takes the headers of its own Python.
build/wheels/%/.built: $(SOURCES) $(VENV)/.wheels $(ARM)/python | setup
	tools/wheel.sh $(VENV) $* "$(ARM)"
	touch $@

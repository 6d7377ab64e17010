# Shortcuts over CMake. On Debian, each first installs the packages that it lacks.
#
#   make            build/oddslog and the library
#   make demo       run an example
#   make test       all tests, of C++ and of Python
#   make sanitize   the C++ and command tests under ASan and UBSan, built with Clang
#   make fuzz       each fuzz target for FUZZ_SECONDS
#   make lint       formatting, clang-tidy, ruff, mypy and the order of the stages
#   make bench      the benchmarks; BENCH_FLAGS go to them
#   make install    into PREFIX
#   make deb wheel  packages, into dist/

BUILD ?= build
PREFIX ?= /usr/local
PYTHON ?= python3
JOBS ?= $(shell nproc)
FUZZ_SECONDS ?= 600
# One translation unit for each folder builds several times faster from cold.
CMAKE_FLAGS ?= -DCMAKE_UNITY_BUILD=ON

SANITIZED := $(BUILD)-sanitize
VENV := $(abspath $(BUILD))/venv
# $(call configure,FOLDER): a folder that is already configured keeps its generator.
configure = cmake -S . -B $(1) $(if $(wildcard $(1)/CMakeCache.txt),,-G Ninja) --log-level=WARNING \
            $(CMAKE_FLAGS)
compile = cmake --build $(1) --parallel $(JOBS)
ctest = ctest --test-dir $(1) --parallel $(JOBS) --output-on-failure --no-tests=error --timeout 600
pytest = ODDSLOG_BUILD=$(1) $(VENV)/bin/python -m pytest

.PHONY: all packages demo configure-python test sanitized sanitize fuzz lint bench install deb \
        wheel clean
.NOTPARALLEL:

all: packages
	$(call configure,$(BUILD))
	$(call compile,$(BUILD)) --target oddslog_command oddslog_library

packages:
	@scripts/install-packages build

demo: all
	$(BUILD)/oddslog examples/alarm.pl

$(VENV)/ready: python/requirements-dev.txt
	@scripts/install-packages python
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	touch $@

configure-python: packages $(VENV)/ready
	$(call configure,$(BUILD)) -DODDSLOG_PYTHON=ON -DPython_EXECUTABLE=$(VENV)/bin/python

test: configure-python
	$(call compile,$(BUILD))
	$(call ctest,$(BUILD))
	$(call pytest,$(BUILD))

sanitized: packages
	@scripts/install-packages check
	$(call configure,$(SANITIZED)) -DCMAKE_CXX_COMPILER=clang++ -DODDSLOG_SANITIZE=ON -DODDSLOG_FUZZ=ON
	$(call compile,$(SANITIZED))

sanitize: sanitized $(VENV)/ready
	$(call ctest,$(SANITIZED))
	$(call pytest,$(SANITIZED)) tests/command

fuzz: sanitized
	fuzz/run $(FUZZ_SECONDS) $(SANITIZED)

lint: packages $(VENV)/ready
	@scripts/install-packages check
	scripts/lint $(BUILD)-lint $(VENV) $(JOBS)

bench: configure-python
	@scripts/install-packages bench
	$(call compile,$(BUILD)) --target oddslog_command _core
	$(VENV)/bin/pip install --quiet graphillion matplotlib nemo-python problog pyagrum pyganak pysdd
	PATH="$(VENV)/bin:$$PATH" python -m bench --oddslog $(BUILD)/oddslog $(BENCH_FLAGS)

install: all
	cmake --install $(BUILD) --prefix $(PREFIX)

deb: all
	@scripts/install-packages package
	cpack --config $(BUILD)/CPackConfig.cmake -B $(BUILD)/deb
	mkdir -p dist && cp $(BUILD)/deb/*.deb dist/

wheel: packages
	@scripts/install-packages python package
	scripts/build-wheel $(PYTHON) $(BUILD)-wheel

clean:
	rm -rf $(BUILD) $(SANITIZED) $(BUILD)-lint $(BUILD)-wheel dist

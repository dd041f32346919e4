# Short names for the usual jobs; CMake does the building. docs/install.md describes each.
# A job first has scripts/setup install what it needs and the machine lacks, unless SETUP=no.

BUILD ?= build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
SETUP ?= yes
PYTHON ?= .venv/bin/python
FUZZ_SECONDS ?= 30
# The C tests that are quick under the sanitisers.
QUICK_TESTS ?= text card card_resummation lepton_card dyturbo_card electroweak pdf pdf_files \
	result flags output two_body

setup = $(if $(filter no,$(SETUP)),true,scripts/setup)
compile = MAKEFLAGS= cmake --build $(1) --parallel $(JOBS) --target
# Ninja if there is one, but a folder keeps the generator that it has.
configure = cmake -S . -B $(1) --log-level=WARNING \
	$$(test -f $(1)/CMakeCache.txt || ! command -v ninja >/dev/null || echo -GNinja)

.PHONY: all configure configure-sanitized demo test bench derive lint install wheel mpi sanitize fuzz \
	clean
.NOTPARALLEL:

all: configure
	@$(call compile,$(BUILD)) all

configure:
	@$(setup) build
	@$(call configure,$(BUILD)) $(if $(PREFIX),-DCMAKE_INSTALL_PREFIX="$(PREFIX)") $(CMAKE_FLAGS)

demo: all
	$(BUILD)/dyhel run examples/cards/demo.yaml

test: configure
	@$(setup) test
	@$(call compile,$(BUILD)) all tests
	@$(PYTHON) scripts/run_tests.py $(BUILD) --jobs $(JOBS)

bench: all
	@$(call compile,$(BUILD)) dyhel-bench
	$(BUILD)/dyhel-bench $(if $(BASELINE),--baseline "$(BASELINE)") \
		$(if $(REPEATS),--repeats $(REPEATS)) $(PARTS)

derive:
	@$(setup) derive
	$(PYTHON) -m derivation

lint: configure
	@$(setup) lint
	@$(PYTHON) scripts/lint.py $(BUILD) --jobs $(JOBS)

install: all
	cmake --install $(BUILD)

wheel: all
	@$(setup) wheel
	@CMAKE_ARGS='-DDYHEL_KERNELS_FROM="$(abspath $(BUILD))"' scripts/wheel $(PYTHON) dist

mpi:
	@$(setup) mpi
	@$(MAKE) --no-print-directory all CMAKE_FLAGS="-DDYHEL_MPI=ON $(CMAKE_FLAGS)"

# A second build, by clang, with the sanitisers and the fuzzers.
configure-sanitized: all
	@$(setup) fuzz
	@$(call configure,$(BUILD)-sanitized) -DCMAKE_C_COMPILER=clang -DDYHEL_SANITIZE=ON \
		-DDYHEL_FUZZ=ON -DDYHEL_KERNELS_FROM="$(abspath $(BUILD))" $(CMAKE_FLAGS)

# LeakSanitizer 14 can crash on the thread-local storage of other threads unless it is kept away.
sanitize: export ASAN_OPTIONS := intercept_tls_get_addr=0:$(ASAN_OPTIONS)
sanitize: configure-sanitized
	@$(call compile,$(BUILD)-sanitized) dyhel_program $(QUICK_TESTS:%=test_%)
	cd $(BUILD)-sanitized && ctest --output-on-failure --parallel $(JOBS) \
		--tests-regex "^test_($$(echo $(QUICK_TESTS) | tr ' ' '|'))$$"
	$(BUILD)-sanitized/dyhel run examples/cards/demo.yaml --set precision=1e-2 \
		--set 'bins.qt=[20, 30]' --set 'variations.scales=[[2, 2]]' --set term=remainder >/dev/null

fuzz: configure-sanitized
	@$(call compile,$(BUILD)-sanitized) fuzzers
	@scripts/fuzz $(BUILD)-sanitized $(FUZZ_SECONDS)

clean:
	rm -rf $(BUILD) $(BUILD)-sanitized

# The targets that check metaferry. The top-level Makefile includes this.

UNIT_SOURCES := $(call sources,tests/core tests/formats tests/support)
FUZZ_SECONDS ?= 300
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
SUBMAKE = $(MAKE) --no-print-directory -j$(CORES)
run_tests = METAFERRY=$(abspath $(1)/metaferry) $(PYTHON) -B tests/run.py

SANITIZE := -O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all \
	-DMF_SEPARATE_ALLOCATIONS
export ASAN_OPTIONS ?= abort_on_error=1
export UBSAN_OPTIONS ?= halt_on_error=1:print_stacktrace=1
export TSAN_OPTIONS ?= halt_on_error=1

# The tests can make any of these calls fail; see tests/support/faults.c.
WRAPPED := malloc calloc realloc open64 openat64 opendir mkdir mkdirat mkdtemp mkstemp64 stat64 \
	lstat64 fstat64 fstatat64 read pread64 readdir64 write pwrite64 copy_file_range close \
	renameat renameat2 linkat fsync

.PHONY: test quick unit-tests system-tests sanitize lint coverage fuzz bench

test quick:
	@.ci/packages build test
	@$(SUBMAKE) all $(BUILD)/unit-tests
	$(call run_tests,$(BUILD)) --unit $(BUILD)/unit-tests $(if $(filter quick,$@),--quick) $(ONLY)

unit-tests: $(BUILD)/unit-tests
	$(BUILD)/unit-tests --color=never

system-tests: all
	$(call run_tests,$(BUILD)) $(ONLY)

$(BUILD)/objects/tests/%.o: WARNINGS := -Wall

# Optimising the assertions takes longer than running them.
$(call objects,$(call sources,tests/core tests/formats)): override CFLAGS += -O0

$(BUILD)/unit-tests: $(call objects,$(UNIT_SOURCES)) $(LIBRARY_OBJECTS)
	$(call say,LD)
	$(QUIET)$(CC) $(CFLAGS) $(LDFLAGS) $(WRAPPED:%=-Wl,--wrap=%) -o $@ $^ $(LIBRARY_LIBS) \
		$(shell $(PKG_CONFIG) --libs criterion 2>/dev/null)

# These cap the address space, which the sanitiser needs, or test the build and not the code.
UNSANITIZED := test_limits test_install test_docs test_report test_embedding
# These spend their time in other programs, on commands that other tests run too.
UNSANITIZED += test_acorn_roms test_old_archivers.Encoders test_schema.Conversions

sanitize:
	@.ci/packages build test
	@$(SUBMAKE) BUILD=$(BUILD)/asan CFLAGS='$(SANITIZE)' $(addprefix $(BUILD)/asan/,metaferry unit-tests)
	$(call run_tests,$(BUILD)/asan) --unit $(BUILD)/asan/unit-tests --except $(UNSANITIZED)
	@$(SUBMAKE) BUILD=$(BUILD)/tsan CFLAGS='-O0 -g1 -fsanitize=thread' $(BUILD)/tsan/metaferry
	$(call run_tests,$(BUILD)/tsan) test_normalize_shared.Threads test_large.Threads

ALL_CODE = $(shell find core formats cli tests docs -name '*.[ch]')
# The page's glue stands in for the C library, and compiles only for WebAssembly.
tidy_targets = $(addprefix tidy/,$(filter-out cli/web/%,$(filter %.c,$(ALL_CODE))))
# How far the analyser follows the paths of one function. Its own default, 225000, takes five
# times as long.
TIDY_NODES ?= 30000

.PHONY: lint-layout lint-scripts

lint:
	@.ci/packages build test lint
	@$(SUBMAKE) -k lint-layout lint-scripts types/gcc types/clang $(tidy_targets)

lint-layout:
	@clang-format --dry-run -Werror $(ALL_CODE)

lint-scripts:
	shellcheck .ci/run .ci/packages .ci/deb .ci/real-files $(shell find cli tests docs corpus -name '*.sh')
	flake8

types/%: $(GENERATED)
	@$* $(OWN_FLAGS) $(WARNINGS) -Werror -fsyntax-only $(LIBRARY_SOURCES) $(COMMAND_SOURCES)
	@$* $(OWN_FLAGS) $(WARNINGS) -Werror -fsyntax-only -DMF_PLAIN_POSIX core/io/portable.c

tidy/%: $(GENERATED)
	@clang-tidy --quiet $* -- $(OWN_FLAGS) -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES) \
		2>/dev/null

coverage:
	@.ci/packages build test coverage
	find $(BUILD) -name '*.gcda' -delete 2>/dev/null || true
	@$(SUBMAKE) BUILD=$(BUILD)/coverage CFLAGS='-O0 --coverage -fprofile-update=atomic' \
		all $(BUILD)/coverage/unit-tests
	$(call run_tests,$(BUILD)/coverage) --unit $(BUILD)/coverage/unit-tests
	for part in core formats; do echo $$part; \
		gcovr -r . --filter $$part/ --print-summary -o $(BUILD)/coverage/$$part.txt \
		$(BUILD)/coverage; done

$(BUILD)/fuzzer: $(call objects,tests/fuzz/main.c tests/support/targets.c tests/support/law.c) \
		$(LIBRARY_OBJECTS)
	$(call say,LD)
	$(QUIET)$(CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBRARY_LIBS)

fuzz:
	@.ci/packages build test fuzz
	@$(SUBMAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' \
		$(BUILD)/fuzz/fuzzer
	tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(ONLY)

bench:
	@.ci/packages build test bench
	@$(SUBMAKE) $(BUILD)/metaferry
	$(PYTHON) -B tests/bench/bench.py $(BUILD)/metaferry $(ONLY)

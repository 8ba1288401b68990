# The targets that check metaferry. The top-level Makefile includes this.

UNIT_SOURCES := $(call sources,tests/core tests/formats tests/support)
FUZZ_SECONDS ?= 300
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
SUBMAKE = $(MAKE) --no-print-directory -j$(CORES)

SANITIZE := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all \
	-DMF_SEPARATE_ALLOCATIONS
export ASAN_OPTIONS ?= abort_on_error=1
export UBSAN_OPTIONS ?= halt_on_error=1:print_stacktrace=1
export TSAN_OPTIONS ?= halt_on_error=1

# The tests can make any of these calls fail; see tests/support/faults.c.
WRAPPED := malloc calloc realloc open64 openat64 opendir mkdir mkdirat mkdtemp mkstemp64 stat64 \
	lstat64 fstat64 fstatat64 read pread64 readdir64 write pwrite64 copy_file_range close \
	renameat renameat2 linkat fsync

.PHONY: test unit-tests system-tests sanitize lint coverage fuzz bench

test:
	@.ci/packages build test
	@$(SUBMAKE) all $(BUILD)/unit-tests
	@$(MAKE) --no-print-directory unit-tests system-tests

unit-tests: $(BUILD)/unit-tests
	$(BUILD)/unit-tests --color=never

system-tests: all
	METAFERRY=$(abspath $(BUILD)/metaferry) $(PYTHON) -B tests/run.py $(ONLY)

$(BUILD)/objects/tests/%.o: WARNINGS := -Wall

$(BUILD)/unit-tests: $(call objects,$(UNIT_SOURCES)) $(LIBRARY_OBJECTS)
	$(call say,LD)
	$(QUIET)$(CC) $(CFLAGS) $(LDFLAGS) $(WRAPPED:%=-Wl,--wrap=%) -o $@ $^ $(LIBRARY_LIBS) \
		$(shell $(PKG_CONFIG) --libs criterion 2>/dev/null)

# The others cap the address space, which the sanitiser needs, or test the build and not the code.
SANITIZED_TESTS := $(filter-out test_limits test_install test_docs test_report, \
	$(basename $(notdir $(wildcard tests/system/test_*.py tests/interop/test_*.py))))

sanitize:
	@.ci/packages build test
	@$(SUBMAKE) BUILD=$(BUILD)/asan CFLAGS='$(SANITIZE)' unit-tests $(BUILD)/asan/metaferry
	METAFERRY=$(abspath $(BUILD)/asan/metaferry) $(PYTHON) -B tests/run.py $(SANITIZED_TESTS)
	@$(SUBMAKE) BUILD=$(BUILD)/tsan CFLAGS='-O1 -g -fsanitize=thread' $(BUILD)/tsan/metaferry
	METAFERRY=$(abspath $(BUILD)/tsan/metaferry) $(PYTHON) -B tests/run.py test_normalize_shared.Threads \
		test_large.Threads

ALL_CODE = $(shell find core formats cli tests docs -name '*.[ch]')
tidy_targets = $(addprefix tidy/,$(filter %.c,$(ALL_CODE)))

lint:
	@.ci/packages build test lint
	clang-format --dry-run -Werror $(ALL_CODE)
	shellcheck .ci/run .ci/packages .ci/deb $(shell find tests docs corpus -name '*.sh')
	@$(SUBMAKE) types/gcc types/clang $(tidy_targets)

types/%: $(GENERATED)
	$* $(OWN_FLAGS) $(WARNINGS) -Werror -fsyntax-only $(LIBRARY_SOURCES) $(COMMAND_SOURCES)
	$* $(OWN_FLAGS) $(WARNINGS) -Werror -fsyntax-only -DMF_PLAIN_POSIX core/io/portable.c

tidy/%: $(GENERATED)
	@clang-tidy --quiet $* -- $(OWN_FLAGS) 2>/dev/null

coverage:
	@.ci/packages build test coverage
	find $(BUILD) -name '*.gcda' -delete 2>/dev/null || true
	@$(SUBMAKE) BUILD=$(BUILD)/coverage CFLAGS='-O0 --coverage -fprofile-update=atomic' \
		all $(BUILD)/coverage/unit-tests
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/coverage unit-tests system-tests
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

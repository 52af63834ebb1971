# The tests: a cmocka program for each tests/test_*.c, and scripts. All of them speak TAP.

WITHOUT_ASSETS = $(if $(ASSET_SOURCES),,$(wildcard tests/test_assets* tests/support/assets*))
TEST_SOURCES := $(sort $(filter-out $(WITHOUT_ASSETS),$(wildcard tests/test_*.c)))
SUPPORT_SOURCES := $(sort $(filter-out $(WITHOUT_ASSETS),$(wildcard tests/support/*.c)))
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
TEST_SCRIPTS := $(sort $(wildcard tests/test_*.sh))
TEST_FLAGS = -Ilib -Itests $(ASSET_CFLAGS) -DTEST_BUILD_FOLDER='"$(abspath $(BUILD))"'

$(BUILD)/objects/tests/%.o: LOCAL_FLAGS = $(TEST_FLAGS)
$(BUILD)/tests/libsupport.a: $(call objects,$(SUPPORT_SOURCES))

$(TEST_PROGRAMS): $(BUILD)/%: $(BUILD)/objects/%.o $(BUILD)/tests/libsupport.a $(STATIC_LIBRARIES)
	$(call step,link) $(LINK) $^ -lcmocka $(STATIC_LIBS) -pthread -ldl -o $@

# A locale with a decimal comma, for test_host_state.c. localedef warns of the parts left out.
$(BUILD)/tests/test_host_state: | $(BUILD)/tests/locales/comma/LC_NUMERIC
$(BUILD)/tests/locales/comma/LC_NUMERIC: tests/support/comma.locale tests/support/comma.charmap
	@mkdir -p $(@D); localedef --quiet -c -i $< -f $(word 2,$^) $(@D) || true

# `make check TESTS='io cli'` runs tests/test_io.c and tests/test_cli.sh alone.
TESTS = $(patsubst tests/test_%,%,$(basename $(TEST_SOURCES) $(TEST_SCRIPTS)))
TEST_LOGS = $(TESTS:%=$(BUILD)/tests/test_%.log)
RUN_TEST = BUILD='$(abspath $(BUILD))' CC='$(CC) $(SANITIZER_FLAGS)' sh tests/run.sh

.PHONY: check
check: $(TEST_LOGS)
	@sh tests/run.sh summary $^

$(TEST_PROGRAMS:=.log): %.log: % FORCE
	@$(RUN_TEST) log $@ $<

$(TEST_SCRIPTS:%.sh=$(BUILD)/%.log): $(BUILD)/%.log: %.sh all
	@$(RUN_TEST) log $@ sh $<

# Runs a script of tests that `make check` leaves out: $(call run_script,NAME,SCRIPT ARGUMENTS).
run_script = TEST_TIMEOUT=3600 $(RUN_TEST) log $(BUILD)/tests/$1.log sh $2 && \
	sh tests/run.sh summary $(BUILD)/tests/$1.log

.PHONY: check-sanitizers check-portable check-threads check-faults
check-sanitizers:
	@$(MAKE) BUILD=$(BUILD)/sanitize check

check-portable:
	@$(MAKE) BUILD=$(BUILD)/portable check

# Archer, which LLVM's OpenMP runtime loads, tells ThreadSanitizer of its barriers.
check-threads:
	@TSAN_OPTIONS=ignore_noninstrumented_modules=1 \
	    OMP_TOOL_LIBRARIES="$$(clang -print-resource-dir)/../../libarcher.so" \
	    $(MAKE) BUILD=$(BUILD)/thread check TESTS=host_threads

check-faults:
	@EVERY_TURN=small $(MAKE) check TESTS=host_faults

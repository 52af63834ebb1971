# libFuzzer targets, one for each tests/fuzz/fuzz_NAME.c, under ASan and UBSan. They need Clang.
#   make fuzzers                       builds them
#   make fuzz                          runs each for FUZZ_SECONDS
#   make fuzz-obj FUZZ_SECONDS=600     runs one
# A run starts from tests/fuzz/seeds/NAME/ and uses tests/fuzz/NAME.dict, if they exist. Its corpus
# and any input that fails stay in $(BUILD)/fuzz/. The other .c files here are linked into every
# target. Those of libmeshfix-assets are left out when it is.
FUZZ_CC = clang
FUZZ_SECONDS = 60
FUZZ_FLAGS = -max_len=4096 -timeout=60

FUZZ_BUILD = $(BUILD)/fuzz
FUZZ_SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
FUZZ_ASSET_FILES = $(wildcard $(addprefix tests/fuzz/,*assets* *gltf* *3mf*))
FUZZ_FILES := $(filter-out $(if $(ASSET_SOURCES),,$(FUZZ_ASSET_FILES)), \
	$(sort $(wildcard tests/fuzz/*.c)))
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(filter tests/fuzz/fuzz_%,$(FUZZ_FILES)))
FUZZ_PROGRAMS := $(FUZZ_NAMES:%=$(FUZZ_BUILD)/fuzz_%)
FUZZ_RUNS := $(FUZZ_NAMES:%=fuzz-%)
fuzz_objects = $(patsubst %.c,$(BUILD)/objects/fuzz/%.o,$1)

.PHONY: fuzzers fuzz $(FUZZ_RUNS)
fuzzers: $(FUZZ_PROGRAMS)
fuzz: $(FUZZ_RUNS)

$(BUILD)/objects/fuzz/%.o: %.c
	$(call step,compile) $(FUZZ_CC) $(LANGUAGE_FLAGS) $(WARNINGS) $(TEST_FLAGS) -DMF_CHECKED -O1 -g \
	    -ffp-contract=off $(FUZZ_SANITIZERS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(FUZZ_BUILD)/libfuzzed.a: $(call fuzz_objects,$(CORE_SOURCES))
$(FUZZ_BUILD)/libfuzzed-assets.a: $(call fuzz_objects,$(ASSET_SOURCES))
$(FUZZ_BUILD)/libsupport.a: $(call fuzz_objects,$(filter-out tests/fuzz/fuzz_%,$(FUZZ_FILES)) \
	$(patsubst %,tests/support/%.c,trial verdict gauge scene shapes))

$(FUZZ_PROGRAMS): $(FUZZ_BUILD)/%: $(call fuzz_objects,tests/fuzz/%.c) $(FUZZ_BUILD)/libsupport.a \
		$(if $(ASSET_SOURCES),$(FUZZ_BUILD)/libfuzzed-assets.a) $(FUZZ_BUILD)/libfuzzed.a
	$(call step,link) $(FUZZ_CC) $(FUZZ_SANITIZERS) -fsanitize=fuzzer $^ $(STATIC_LIBS) -o $@

$(FUZZ_RUNS): fuzz-%: $(FUZZ_BUILD)/fuzz_%
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	$< $(FUZZ_FLAGS) -max_total_time=$(FUZZ_SECONDS) -print_final_stats=1 \
	    -artifact_prefix=$(FUZZ_BUILD)/$*- $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
	    $(FUZZ_BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*)

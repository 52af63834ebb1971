# One committed hash of the output, for every build and thread count.
.PHONY: check-hash check-hash-aarch64 compare-hash renew-hash

HASH_PROGRAM = $(BUILD)/tests/determinism/hash
EXPECTED_HASH = tests/determinism/expected.txt

$(HASH_PROGRAM): $(call objects,tests/determinism/hash.c tests/support/digest.c \
		tests/support/shapes.c) $(BUILD)/libmeshfix.a
	$(call step,link) $(LINK) $^ $(LIBS) -o $@

# The logs have a hash for each operation, to show which one differs between two builds.
compare-hash: $(HASH_PROGRAM)
	@for threads in 1 2 7; do \
	    $(EMULATOR) $< $$threads >$<-$$threads.log && \
	    tail -n 1 $<-$$threads.log | cmp -s - $(EXPECTED_HASH) || \
	    { echo "$<-$$threads.log does not end on the hash in $(EXPECTED_HASH)"; exit 1; }; \
	done; echo 'the hash holds in $(BUILD) at 1, 2 and 7 threads'

check-hash: compare-hash
	@$(MAKE) BUILD=$(BUILD)/portable compare-hash
	@$(MAKE) BUILD=$(BUILD)/clang compare-hash

ARM64 = $(abspath $(BUILD))/arm64/usr
$(BUILD)/arm64/usr:
	sh tests/determinism/fetch_arm64.sh $(@D)

check-hash-aarch64: $(BUILD)/arm64/usr
	@$(MAKE) BUILD=$(BUILD)/aarch64 compare-hash EMULATOR=qemu-aarch64 \
	    CPPFLAGS='-isystem $(ARM64)/include -isystem $(ARM64)/include/aarch64-linux-gnu' \
	    LDFLAGS='-static -L$(ARM64)/lib/aarch64-linux-gnu'

renew-hash: $(HASH_PROGRAM)
	$< 1 >$<-1.log && tail -n 1 $<-1.log >$(EXPECTED_HASH)

# `make chain` intersects 1,000 turned cubes one by one, for 16 seeds. See tests/bench/chain.c.

CHAIN_FLAGS = double 1000 1 16

$(BUILD)/tests/bench/chain: $(call objects,tests/bench/chain.c tests/support/shapes.c) \
    $(STATIC_LIBRARIES)
	@mkdir -p $(@D)
	$(call step,link) $(LINK) $^ $(STATIC_LIBS) -o $@

.PHONY: chain
chain: $(BUILD)/tests/bench/chain
	@$< $(CHAIN_FLAGS)

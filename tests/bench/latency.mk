# `make latency LATENCY_FLAGS='double all a.ply b.ply'` measures how long cancelling can take. See
# tests/bench/latency.c.

LATENCY_FLAGS = double all

$(BUILD)/tests/bench/latency: $(call objects,tests/bench/latency.c \
    $(patsubst %,tests/support/%.c,errands errand_inputs digest shapes)) $(BUILD)/libmeshfix.a
	$(call step,link) $(LINK) $^ $(LIBS) -o $@

.PHONY: latency
latency: $(BUILD)/tests/bench/latency
	@$< $(LATENCY_FLAGS)

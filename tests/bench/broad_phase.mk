# `make broad-phase WORKLOADS=DIR` compares three broad phases on the OFF files of each subfolder.

$(BUILD)/tests/bench/broad_phase: $(call objects,tests/bench/broad_phase.c) $(STATIC_LIBRARIES)
	@mkdir -p $(@D)
	$(call step,link) $(LINK) $^ $(STATIC_LIBS) -o $@

.PHONY: broad-phase
broad-phase: $(BUILD)/tests/bench/broad_phase
	@for folder in $(or $(WORKLOADS),$(error give WORKLOADS=DIR))/*/; do \
	    printf '%s: ' "$$(basename "$$folder")" && $< "$$folder"*.off || exit; done

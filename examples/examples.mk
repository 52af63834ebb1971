# The tool and the examples. They see only the public headers and link the shared libraries.

CLI_OBJECTS := $(call objects,$(sort $(wildcard examples/cli/*.c)))
EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard examples/*.c)))
CLI_FLAGS = $(if $(ASSET_SOURCES),-DCLI_HAS_ASSETS)

.PHONY: examples
all: $(BUILD)/meshfix-cli examples
examples: $(EXAMPLES)

$(CLI_OBJECTS): LOCAL_FLAGS = $(CLI_FLAGS)
$(CLI_OBJECTS): $(BUILD)/config.mk $(firstword $(ASSET_SOURCES))

$(BUILD)/meshfix-cli: $(CLI_OBJECTS) $(SHARED_LIBRARIES)
	$(call step,link) $(LINK) $^ -lm -Wl,-rpath,'$$ORIGIN' -o $@

$(EXAMPLES): $(BUILD)/%: $(BUILD)/objects/%.o $(SHARED_LIBRARIES)
	$(call step,link) $(LINK) $^ -lm -Wl,-rpath,'$$ORIGIN/..' -o $@

.PHONY: demo
DEMO_SHAPES = examples/shapes/icosahedron.off examples/shapes/cube.off --rotate 1,2,3,20
demo: $(BUILD)/meshfix-cli
	@mkdir -p $(BUILD)/demo
	$< resolve $(DEMO_SHAPES) -o $(BUILD)/demo/resolved.obj
	$< union $(DEMO_SHAPES) -o $(BUILD)/demo/union.stl
	$< difference $(DEMO_SHAPES) -o $(BUILD)/demo/difference.ply
	$< check $(BUILD)/demo/union.stl

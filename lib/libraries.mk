# How C is compiled and linked, and the two libraries.

# The floating-point flags follow the user's, so that they win: the error bounds of the kernel
# hold only if no product is fused into a sum.
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
LANGUAGE_FLAGS = -std=c11 -D_DEFAULT_SOURCE -Iinclude $(FEATURE_FLAGS) $(CPPFLAGS)
COMPILE = $(CC) $(LANGUAGE_FLAGS) $(WARNINGS) $(OPENMP_FLAGS) $(SANITIZER_FLAGS) -fPIC \
	-fvisibility=hidden -fno-semantic-interposition $(CFLAGS) -ffp-contract=off -fno-math-errno
LINK = $(CC) $(OPENMP_FLAGS) $(SANITIZER_FLAGS) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)

# Prints one short line for a step, or with V=1 the command.
step = @mkdir -p $(@D)$(if $(V),$(newline), && echo '$1 $@' && )
define newline


endef

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$1)

# Changes only when the command does, and then everything is compiled again.
$(BUILD)/compile-command: FORCE
	@command='$(subst ','\'',$(COMPILE))'; \
	    [ "$$command" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$command" >$@
.PHONY: FORCE all libraries

$(BUILD)/objects/%.o: %.c $(BUILD)/compile-command
	$(call step,compile) $(COMPILE) $(LOCAL_FLAGS) -MMD -MP -c $< -o $@
$(BUILD)/objects/lib/%.o: LOCAL_FLAGS = -Ilib
$(BUILD)/objects/lib/assets/%.o: LOCAL_FLAGS = -Ilib $(ASSET_CFLAGS)

CORE_SOURCES := $(sort $(filter-out lib/assets/%,$(wildcard lib/*/*.c)))
ASSET_SOURCES := $(if $(ASSETS),$(sort $(wildcard lib/assets/*.c)))
MODULES := meshfix $(if $(ASSET_SOURCES),meshfix-assets)
ABI_VERSION = 1

# What a program links: in-tree tests the archives, users of the public interface the shared ones.
STATIC_LIBRARIES := $(if $(ASSET_SOURCES),$(BUILD)/libmeshfix-assets.a) $(BUILD)/libmeshfix.a
STATIC_LIBS = $(if $(ASSET_SOURCES),$(ASSET_LIBS)) $(LIBS)
SHARED_LIBRARIES := $(MODULES:%=$(BUILD)/lib%.so)

all: libraries
libraries: $(STATIC_LIBRARIES) $(SHARED_LIBRARIES)

$(BUILD)/libmeshfix.a: $(call objects,$(CORE_SOURCES))
$(BUILD)/libmeshfix-assets.a: $(call objects,$(ASSET_SOURCES))
$(BUILD)/%.a:
	$(call step,archive) rm -f $@ && $(AR) rcs $@ $^

# nodelete: the threads of the OpenMP runtime crash if it is unloaded under them.
# Clang leaves a sanitizer's runtime to the program, so then symbols stay undefined.
SHARED_FLAGS = -shared -Wl,-soname,$(@F:.$(VERSION)=.$(ABI_VERSION)) -Wl,-z,nodelete \
	-Wl,-Bsymbolic-functions -Wl,--version-script=$(filter %.map,$^) \
	$(if $(SANITIZER_FLAGS),,$(NO_UNDEFINED))
NO_UNDEFINED = -Wl,-z,defs

$(BUILD)/libmeshfix.so.$(VERSION): $(call objects,$(CORE_SOURCES)) lib/meshfix.map
	$(call step,link) $(LINK) $(SHARED_FLAGS) $(filter %.o,$^) $(LIBS) -o $@

# The shared core comes first and supplies the public functions. The archive then adds a hidden copy
# of the internals, which the core does not export.
$(BUILD)/libmeshfix-assets.so.$(VERSION): $(call objects,$(ASSET_SOURCES)) $(BUILD)/libmeshfix.so \
		$(BUILD)/libmeshfix.a lib/meshfix-assets.map
	$(call step,link) $(LINK) $(SHARED_FLAGS) $(filter-out %.map,$^) $(STATIC_LIBS) \
	    -Wl,-rpath,'$$ORIGIN' -o $@

$(SHARED_LIBRARIES): %.so: %.so.$(VERSION)
	@ln -sf $(<F) $@.$(ABI_VERSION) && ln -sf $(<F) $@

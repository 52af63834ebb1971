# GNU make. Runs autoconf and configure when needed; docs/building.md lists the targets.
# All output goes to BUILD. A folder with one of the names below is configured as that variant.
BUILD = build

variant.sanitize = --enable-sanitizers CFLAGS='-O1 -g1'
variant.thread = --enable-sanitizers=thread CC=clang CFLAGS='-O1 -g'
variant.clang = --enable-werror CC=clang CFLAGS=-O2
variant.portable = --enable-werror --disable-openmp --disable-avx2 --disable-assets CFLAGS=-O2
variant.aarch64 = --host=aarch64-linux-gnu --disable-assets CFLAGS=-O2
CONFIGURE_FLAGS = $(variant.$(notdir $(BUILD)))

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL = all
.DELETE_ON_ERROR:

# make configures before it builds any goal. These goals must come earlier still, so they run
# first and a second make takes the rest.
EARLY_GOALS := $(filter setup clean distclean,$(MAKECMDGOALS))
LATER_GOALS := $(filter-out $(EARLY_GOALS),$(MAKECMDGOALS))

ifneq ($(EARLY_GOALS),)

.PHONY: $(MAKECMDGOALS) later-goals
setup:
	@sh pkgconfig/setup.sh $(LATER_GOALS)

clean:
	[ ! -d $(BUILD) ] || find $(BUILD) -mindepth 1 -maxdepth 1 \
	    ! -name 'config.*' ! -name Makefile -exec rm -rf {} +

distclean:
	rm -rf $(BUILD)

$(LATER_GOALS): later-goals ; @:
later-goals: $(EARLY_GOALS)
	@$(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(getconf _NPROCESSORS_ONLN)) $(LATER_GOALS)

else

-include $(BUILD)/config.mk

configure: configure.ac
	autoconf --force && rm -rf autom4te.cache configure~

$(BUILD)/config.mk: configure pkgconfig/config.mk.in
	@mkdir -p $(@D) && echo 'configure $(BUILD)'
	@cd $(@D) && "$(CURDIR)/configure" --quiet $(CONFIGURE_FLAGS) && touch config.mk

ifdef VERSION
include lib/libraries.mk examples/examples.mk tests/tests.mk tests/determinism/determinism.mk
include pkgconfig/package.mk .ci/checks.mk
include $(sort $(wildcard tests/bench/*.mk tests/fuzz/*.mk))
-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
else
$(sort all $(MAKECMDGOALS)): ; @echo 'configure failed: see $(BUILD)/config.log' >&2; exit 1
endif

endif

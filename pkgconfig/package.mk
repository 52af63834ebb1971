# Installation and the release tarball.
.PHONY: install uninstall dist distcheck check-clone

PUBLIC_HEADERS := $(filter-out $(if $(ASSET_SOURCES),,%/assets.h),$(wildcard include/meshfix/*.h))
DOCUMENTS := COPYING $(wildcard README.md)
CMAKE_FILES = meshfix-config.cmake meshfix-config-version.cmake
cmakedir = $(libdir)/cmake/meshfix

relative = $(shell realpath -ms --relative-to='$1' '$2')
below_prefix = $(patsubst $(prefix)/%,$${prefix}/%,$1)

# Templates are filled at installation, so that `make install prefix=...` holds too.
fill = sed -e 's|@prefix@|$(prefix)|' -e 's|@libdir@|$(call below_prefix,$(libdir))|' \
	-e 's|@includedir@|$(call below_prefix,$(includedir))|' -e 's|@VERSION@|$(VERSION)|' \
	-e 's|@ABI_VERSION@|$(ABI_VERSION)|' -e 's|@ASSET_MODULES@|$(ASSET_MODULES)|' \
	-e 's|@PRIVATE_LIBS@|$(strip $(filter -L%,$(LDFLAGS)) $(LIBS) $(OPENMP_FLAGS))|' \
	-e 's|@INCLUDE_FROM_LIB@|$(call relative,$(libdir),$(includedir))|' \
	pkgconfig/$1.in >'$(DESTDIR)$2/$1' && chmod 644 '$(DESTDIR)$2/$1'$(newline)

# The tool is linked again, to look for the libraries where they go. The system's need no hint.
INSTALLED_RPATH = $(if $(filter /usr/lib% /lib%,$(libdir)),,$(ORIGIN_RPATH))
ORIGIN_RPATH = -Wl,-rpath,'$$ORIGIN/$(call relative,$(bindir),$(libdir))'

define install_library
install -m 644 $(BUILD)/$1.a '$(DESTDIR)$(libdir)'
install -m 755 $(BUILD)/$1.so.$(VERSION) '$(DESTDIR)$(libdir)'
ln -sf $1.so.$(VERSION) '$(DESTDIR)$(libdir)/$1.so.$(ABI_VERSION)'
ln -sf $1.so.$(VERSION) '$(DESTDIR)$(libdir)/$1.so'

endef

install: libraries $(CLI_OBJECTS)
	install -d '$(DESTDIR)$(bindir)' '$(DESTDIR)$(libdir)/pkgconfig' '$(DESTDIR)$(cmakedir)' \
	    '$(DESTDIR)$(includedir)/meshfix' '$(DESTDIR)$(mandir)/man1' '$(DESTDIR)$(docdir)'
	$(foreach module,$(MODULES),$(call install_library,lib$(module)))
	install -m 644 $(PUBLIC_HEADERS) '$(DESTDIR)$(includedir)/meshfix'
	install -m 644 examples/cli/meshfix-cli.1 '$(DESTDIR)$(mandir)/man1'
	install -m 644 $(DOCUMENTS) '$(DESTDIR)$(docdir)'
	@$(foreach module,$(MODULES),$(call fill,$(module).pc,$(libdir)/pkgconfig))
	@$(foreach file,$(CMAKE_FILES),$(call fill,$(file),$(cmakedir)))
	@$(LINK) $(CLI_OBJECTS) $(SHARED_LIBRARIES) -lm $(INSTALLED_RPATH) \
	    -o '$(DESTDIR)$(bindir)/meshfix-cli'
	chmod 755 '$(DESTDIR)$(bindir)/meshfix-cli'
	$(if $(DESTDIR),,$(if $(filter /usr/% /lib%,$(libdir)),-ldconfig))

installed = $(foreach file,$(notdir $2),'$(DESTDIR)$1/$(file)')
LIBRARY_FILES = $(foreach end,a so so.$(ABI_VERSION) so.$(VERSION),$(MODULES:%=lib%.$(end)))

uninstall:
	rm -f $(call installed,$(bindir),meshfix-cli) $(call installed,$(mandir)/man1,meshfix-cli.1)
	rm -f $(call installed,$(libdir),$(LIBRARY_FILES))
	rm -f $(call installed,$(libdir)/pkgconfig,$(MODULES:=.pc))
	rm -f $(call installed,$(cmakedir),$(CMAKE_FILES))
	rm -f $(call installed,$(includedir)/meshfix,$(PUBLIC_HEADERS))
	rm -f $(call installed,$(docdir),$(DOCUMENTS))
	-rmdir '$(DESTDIR)$(cmakedir)' '$(DESTDIR)$(includedir)/meshfix' '$(DESTDIR)$(docdir)'

RELEASE = libmeshfix-$(VERSION)
DISTRIBUTED = $(DOCUMENTS) Makefile configure configure.ac lib include examples tests docs \
	pkgconfig .ci .clang-format .clang-tidy .mypy.ini .ruff.toml

dist: configure
	tar -czf $(BUILD)/$(RELEASE).tar.gz --transform 's|^|$(RELEASE)/|' --sort=name --owner=0 \
	    --group=0 --numeric-owner --exclude=__pycache__ $(DISTRIBUTED)

distcheck: dist
	+@$(call run_script,distcheck,tests/package/tarball.sh $(abspath $(BUILD))/$(RELEASE).tar.gz)

check-clone:
	+@$(call run_script,clone,tests/package/clone.sh)

# `make portable` builds for other systems, and compares their outputs with the native ones.
# ONLY names some of the systems. The top-level Makefile includes this.

PORTABLE := $(BUILD)/portable
SYSTEMS := $(or $(ONLY),i386 s390x musl)
PORTABLE_CFLAGS ?= -O1
SYSROOT_PACKAGES = libgcc-$(shell gcc -dumpversion)-dev libc6-dev libzip-dev zlib1g-dev \
	libcjson-dev libdeflate-dev libssl-dev libutf8proc-dev

# What each system's build is told. All of them forgive an unaligned read, so one traps it.
sysroot = $(abspath $(PORTABLE)/$(1)/root)
foreign = CC='clang --target=$(1)-linux-gnu --sysroot=$(call sysroot,$(1)) $(2)' \
	LIBRARY_CFLAGS='-isystem $(call sysroot,$(1))/usr/include/cjson'
FOR_i386 = $(call foreign,i386)
FOR_s390x = $(call foreign,s390x,-fsanitize=alignment -fsanitize-trap=alignment)

# Debian has no libraries built against musl, but musl loads the usual ones; see glibc_names.c.
MULTIARCH = $(shell gcc -print-multiarch)
FOR_musl = CC=musl-gcc CPPFLAGS='-idirafter /usr/include -idirafter /usr/include/$(MULTIARCH)' \
	LDFLAGS='-rdynamic -L$(PORTABLE)/musl/libraries \
	-Wl,--allow-shlib-undefined,-rpath=/usr/lib/$(MULTIARCH):/lib/$(MULTIARCH)' \
	LDLIBS=tests/portable/glibc_names.c

.PHONY: portable

portable:
	@.ci/packages build portable
	@$(SUBMAKE) $(BUILD)/metaferry $(BUILD)/every-output $(SYSTEMS:%=portable/%)
	$(PYTHON) -B tests/portable/compare.py $(BUILD) $(SYSTEMS)

portable/i386: $(PORTABLE)/i386/unpacked
portable/s390x: $(PORTABLE)/s390x/unpacked
portable/musl: $(PORTABLE)/musl/libraries

portable/i386 portable/s390x portable/musl: portable/%:
	@$(MAKE) --no-print-directory BUILD=$(PORTABLE)/$* CFLAGS='$(PORTABLE_CFLAGS)' $(FOR_$*) \
		$(PORTABLE)/$*/metaferry $(PORTABLE)/$*/every-output

$(PORTABLE)/%/unpacked:
	$(call say,FETCH)
	$(QUIET)tests/portable/sysroot.sh $(@D)/root $* $(SYSROOT_PACKAGES) && touch $@

# Their own folder has glibc too, which the linker must not find.
$(PORTABLE)/musl/libraries:
	@mkdir -p $@
	$(QUIET)ln -s $(patsubst -l%,/usr/lib/$(MULTIARCH)/lib%.so,$(sort $(filter -l%,$(LIBRARY_LIBS)))) $@

$(BUILD)/every-output: $(call objects,tests/portable/every_output.c) $(LIBRARY_OBJECTS)
	$(call say,LD)
	$(QUIET)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARY_LIBS) $(LDLIBS)

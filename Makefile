# `make` builds build/metaferry and the library. `make help` lists the other targets.

VERSION := $(shell sed -n 's/^.define MF_VERSION "\(.*\)"/\1/p' core/metaferry.h)
SONAME := libmetaferry.so.1

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

BUILD ?= build
PACKAGES ?= $(BUILD)
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
OBJCOPY ?= objcopy

LIBRARIES := libzip zlib libcjson libdeflate libcrypto libutf8proc
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wformat=2 -Wvla -Wwrite-strings -Wundef
LIBRARY_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(LIBRARIES) 2>/dev/null))
LIBRARY_LIBS := $(shell $(PKG_CONFIG) --libs $(LIBRARIES) 2>/dev/null) -pthread
OWN_FLAGS := -std=c11 -I. -Icore -I$(BUILD)/generated -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 \
	-D_TIME_BITS=64 $(LIBRARY_CFLAGS)

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
LIBRARY_SOURCES := $(call sources,core formats)
COMMAND_SOURCES := $(sort $(wildcard cli/*.c))
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES))
GENERATED := $(BUILD)/generated/report_page.inc

# Commands are shown with V=1.
QUIET := $(if $(V),,@)
say = $(if $(V),,@echo '  $(1) $@')

.PHONY: all packages demo install uninstall dist deb clean help
.DELETE_ON_ERROR:

all: $(BUILD)/metaferry $(BUILD)/libmetaferry.a $(BUILD)/libmetaferry.so

packages:
	@.ci/packages --check $(LIBRARIES)

$(BUILD)/objects/%.o: %.c | packages $(GENERATED)
	$(call say,CC)
	@mkdir -p $(@D)
	$(QUIET)$(CC) $(OWN_FLAGS) $(WARNINGS) -fPIC -fvisibility=hidden -fno-semantic-interposition \
		-pthread -MMD -MP $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(GENERATED): core/collection/report.html
	@mkdir -p $(@D)
	$(QUIET)od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' >$@

# The command exports the public functions, for plugins to call.
$(BUILD)/metaferry: $(call objects,$(COMMAND_SOURCES)) $(LIBRARY_OBJECTS)
	$(call say,LD)
	$(QUIET)$(CC) $(CFLAGS) $(LDFLAGS) -rdynamic -o $@ $^ $(LIBRARY_LIBS) $(LDLIBS)

# One object, so that the static library too can hide all but the public names.
$(BUILD)/libmetaferry.a: $(LIBRARY_OBJECTS)
	$(call say,AR)
	$(QUIET)$(CC) -r -nostdlib -o $(BUILD)/objects/metaferry.o $^
	$(QUIET)if command -v $(OBJCOPY) >/dev/null; then \
		$(OBJCOPY) --localize-hidden $(BUILD)/objects/metaferry.o; fi
	$(QUIET)rm -f $@ && $(AR) rcs $@ $(BUILD)/objects/metaferry.o

$(BUILD)/libmetaferry.so: $(LIBRARY_OBJECTS)
	$(call say,LD)
	$(QUIET)$(CC) $(CFLAGS) $(LDFLAGS) -shared \
		$(if $(filter Darwin,$(shell uname)),,-Xlinker -soname=$(SONAME)) \
		-o $(BUILD)/$(SONAME) $^ $(LIBRARY_LIBS) $(LDLIBS)
	$(QUIET)ln -sf $(SONAME) $@

demo:
	@.ci/packages build
	@$(MAKE) --no-print-directory -j$(CORES) $(BUILD)/metaferry
	@docs/examples/demo.sh $(BUILD)/metaferry $(BUILD)/demo

# Each is a mode, a file, and where it goes.
INSTALLED := \
	755:$(BUILD)/metaferry:$(BINDIR)/metaferry \
	644:$(BUILD)/libmetaferry.a:$(LIBDIR)/libmetaferry.a \
	644:$(BUILD)/$(SONAME):$(LIBDIR)/$(SONAME) \
	644:$(BUILD)/metaferry.pc:$(LIBDIR)/pkgconfig/metaferry.pc \
	644:core/metaferry.h:$(INCLUDEDIR)/metaferry.h \
	644:docs/metaferry.1:$(DATADIR)/man/man1/metaferry.1 \
	644:docs/metaferry.schema.json:$(DATADIR)/metaferry/metaferry.schema.json \
	644:cli/completions/metaferry.bash:$(DATADIR)/bash-completion/completions/metaferry \
	644:cli/completions/metaferry.zsh:$(DATADIR)/zsh/site-functions/_metaferry \
	644:cli/completions/metaferry.fish:$(DATADIR)/fish/vendor_completions.d/metaferry.fish
part = $(word $(1),$(subst :, ,$(2)))

define install_one
	$(QUIET)mkdir -p '$(DESTDIR)$(dir $(call part,3,$(1)))'
	install -m $(call part,1,$(1)) $(call part,2,$(1)) '$(DESTDIR)$(call part,3,$(1))'

endef

install: all
	$(QUIET)sed -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' -e 's|@LIBRARIES@|$(LIBRARIES)|' \
		core/metaferry.pc.in >$(BUILD)/metaferry.pc
	$(foreach each,$(INSTALLED),$(call install_one,$(each)))
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libmetaferry.so'

uninstall:
	rm -f $(foreach each,$(INSTALLED),'$(DESTDIR)$(call part,3,$(each))') \
		'$(DESTDIR)$(LIBDIR)/libmetaferry.so'
	-rmdir '$(DESTDIR)$(DATADIR)/metaferry'

dist:
	@mkdir -p $(PACKAGES)
	git archive --prefix=metaferry-$(VERSION)/ -o $(PACKAGES)/metaferry-$(VERSION).tar.gz HEAD

deb: all
	.ci/packages deb
	@mkdir -p $(PACKAGES)
	.ci/deb $(BUILD) $(VERSION) $(PACKAGES)

clean:
	rm -rf $(BUILD)

help:
	@echo 'make             build the command and the library into $(BUILD)/'
	@echo 'make demo        convert and normalise the samples in corpus/'
	@echo 'make test        run the tests'
	@echo 'make quick       run all but the long ones, between edits'
	@echo 'make sanitize    run them under the address, behaviour and thread sanitisers'
	@echo 'make lint        check formatting, clang-tidy, strict warnings, scripts and Python'
	@echo 'make coverage    measure the lines that the tests reach'
	@echo 'make fuzz        run each fuzz target for FUZZ_SECONDS'
	@echo 'make bench       time metaferry against other tools'
	@echo 'make portable    build and test for other processors and C libraries'
	@echo 'make web         build the page and the npm package into $(BUILD)/web/'
	@echo 'make web-tests, web-lint   test and lint them'
	@echo 'make install     install under DESTDIR and PREFIX; uninstall undoes it'
	@echo 'make dist, deb   make a source archive or a Debian package in $(PACKAGES)/'

CORES := $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)

include tests/tests.mk
include tests/portable/portable.mk
include cli/web/web.mk
-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)

# The page and the npm package; docs/web.md describes them. The top-level Makefile includes this.

WEB := $(BUILD)/web
WEB_CC ?= clang-14
WEB_LD ?= wasm-ld-14
WEB_SYSROOT ?= /usr/share/emscripten/cache/sysroot
WEB_PAGE := $(WEB)/metaferry.html
WEB_PACKAGE := $(WEB)/metaferry-$(VERSION).tgz

# Emscripten gives the compiler and the C library. Its script is replaced by cli/web/host, and
# without it the compiler can be called directly, which halves the time.
WEB_FLAGS := --target=wasm32-unknown-emscripten --sysroot=$(WEB_SYSROOT) -O2 -mbulk-memory \
	-msign-ext -mnontrapping-fptoint -fvisibility=hidden -include $(CURDIR)/cli/web/glue/wide_time.h
WEB_OWN_FLAGS := -std=c11 -I. -Icore -I$(BUILD)/generated -Icli/web/glue \
	-isystem $(WEB)/libraries/include -D_XOPEN_SOURCE=700 -DMF_PLAIN_POSIX
WEB_GLUE := $(wildcard cli/web/glue/*.c)
WEB_OBJECTS := $(patsubst %.c,$(WEB)/objects/%.o,$(WEB_GLUE) $(wildcard cli/*.c) $(LIBRARY_SOURCES))
WEB_DETOURS := libdeflate_crc32 mf_get_attribute_names mf_result_free
WEB_EXPORTS = __wasm_call_ctors main malloc free crc32 web_interrupt \
	$(sort $(subst ",,$(shell grep -Eoh '"(mf|web)_[a-z_]+"' cli/web/worker/*.js)))
WEB_SCRIPTS := $(wildcard cli/web/*/*.js)
WEB_TOOLS := $(WEB)/tools/node_modules
WEB_NODE := NODE_PATH=$(abspath $(WEB_TOOLS)) node

.PHONY: web web-built web-tests web-lint

web:
	@.ci/packages web
	@$(SUBMAKE) web-built

web-built: $(WEB_PAGE) $(WEB_PACKAGE)
	@echo 'The page is $(WEB_PAGE), and the npm package $(WEB_PACKAGE).'

# The copy changes only when the script's text does, so that a checkout does not rebuild them.
$(WEB)/libraries.sh: cli/web/libraries.sh
	@mkdir -p $(@D)
	@cmp -s $< $@ || cp $< $@

$(WEB)/libraries/libraries.a: $(WEB)/libraries.sh
	$(call say,LIBRARIES)
	$(QUIET)cli/web/libraries.sh $(@D) $(WEB_CC) $(WEB_FLAGS)

$(WEB)/objects/%.o: %.c | $(WEB)/libraries/libraries.a $(GENERATED)
	$(call say,CC)
	@mkdir -p $(@D)
	$(QUIET)$(WEB_CC) $(WEB_FLAGS) $(WEB_OWN_FLAGS) $(WARNINGS) -Wno-shorten-64-to-32 -MMD -MP -c -o $@ $<

# The stack comes first, so that overflowing it traps. Pointers stay under 2 GiB.
$(WEB)/metaferry.wasm: $(WEB_OBJECTS) $(WEB)/libraries/libraries.a $(wildcard cli/web/worker/*.js)
	$(call say,LD)
	$(QUIET)$(WEB_LD) -o $@ $(filter-out %.js,$^) \
		-L$(WEB_SYSROOT)/lib/wasm32-emscripten -lc -ldlmalloc -lcompiler_rt \
		--no-entry --strip-all $(WEB_EXPORTS:%=--export=%) $(WEB_DETOURS:%=--wrap=%) \
		--stack-first -z stack-size=8388608 --max-memory=2147483648

$(WEB_PAGE): $(WEB_PACKAGE) $(wildcard cli/web/page/*) cli/web/make_page.mjs cli/web/make_sample.sh
	$(call say,PAGE)
	$(QUIET)cli/web/make_sample.sh $(WEB)/sample node $(WEB)/package/command.js
	$(QUIET)node cli/web/make_page.mjs $(WEB) $(VERSION)

$(WEB_PACKAGE): $(WEB)/metaferry.wasm $(WEB_SCRIPTS) $(wildcard cli/web/package/*) \
		cli/web/make_package.sh LICENSE
	$(call say,PACK)
	$(QUIET)cli/web/make_package.sh $(WEB) $(VERSION)

$(WEB_TOOLS): cli/web/tools/package.json cli/web/tools/package-lock.json
	@mkdir -p $(@D)
	cp $^ $(@D) && cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

web-tests: web $(WEB_TOOLS)
	@.ci/packages build web-tests
	@$(SUBMAKE) $(BUILD)/metaferry
	METAFERRY=$(abspath $(BUILD)/metaferry) WEB=$(abspath $(WEB)) $(WEB_NODE) --test \
		--test-reporter=spec --test-concurrency=2 $(wildcard tests/web/*.test.mjs)

web-lint: $(WEB_TOOLS)
	for part in page worker node; do $(WEB_TOOLS)/.bin/tsc -p cli/web/tools/tsconfig.$$part.json \
		--typeRoots $(WEB_TOOLS)/@types || exit; done
	$(WEB_NODE) $(WEB_TOOLS)/.bin/eslint --max-warnings 0 -c cli/web/tools/eslint.config.cjs \
		cli tests docs corpus --no-error-on-unmatched-pattern

-include $(shell find $(WEB)/objects -name '*.d' 2>/dev/null)

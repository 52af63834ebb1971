# Linters, the interface baseline, and the checks that need more than the C tests do.
LINTERS = lint-format lint-layering lint-generated lint-shell lint-manual lint-python \
	lint-warnings lint-tidy
.PHONY: lint $(LINTERS) format check-python check-abi renew-abi check-bare-root

find_files = $(sort $(shell find .ci examples include lib pkgconfig tests -name '$1'))
FORMATTED_FILES = $(call find_files,*.[ch]) $(call find_files,*.cpp)
PYTHON_FILES = $(call find_files,*.py)

# `make lint-tidy FILES='lib/io/*.c'` takes only those.
FILES := $(call find_files,*.c)
LINT_FLAGS = $(LANGUAGE_FLAGS) $(WARNINGS) $(TEST_FLAGS) $(CLI_FLAGS) -fopenmp
WARNING_CHECKS := $(addprefix warnings/,$(wildcard $(FILES)))
TIDY_CHECKS := $(addprefix tidy/,$(wildcard $(FILES)))
.PHONY: $(WARNING_CHECKS) $(TIDY_CHECKS)

lint: $(LINTERS)
lint-warnings: $(WARNING_CHECKS)
lint-tidy: $(TIDY_CHECKS)

$(WARNING_CHECKS): warnings/%:
	@gcc $(LINT_FLAGS) -Werror -fsyntax-only $* && clang $(LINT_FLAGS) -Werror -fsyntax-only $*

# The analyzer's steps for each function. Its own default, 225000, is several times slower.
ANALYZER_NODES = 20000
$(TIDY_CHECKS): tidy/%:
	@echo 'clang-tidy $*' && clang-tidy --quiet $* -- $(LINT_FLAGS) -fno-caret-diagnostics \
	    -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES)

format:
	@clang-format -i $(FORMATTED_FILES)

lint-format:
	@clang-format --dry-run -Werror $(FORMATTED_FILES)

lint-layering:
	sh .ci/layering.sh

lint-generated:
	python3 -B lib/kernel/generate.py --check

lint-shell:
	@shellcheck --external-sources .ci/run $(call find_files,*.sh)

lint-manual:
	mandoc -T lint -W warning examples/cli/meshfix-cli.1

PYTHON_TOOLS = $(BUILD)/python
$(PYTHON_TOOLS)/installed: .ci/requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

# mypy takes one folder at a time, since scripts import their neighbours by bare names.
lint-python: $(PYTHON_TOOLS)/installed
	@$(PYTHON_TOOLS)/bin/ruff check $(PYTHON_FILES)
	@for folder in $(sort $(dir $(PYTHON_FILES))); do \
	    $(PYTHON_TOOLS)/bin/mypy $$folder*.py || exit; \
	done

check-python: all $(PYTHON_TOOLS)/installed
	@$(call run_script,python,tests/with_python.sh '$(abspath $(PYTHON_TOOLS))/bin/python')

# The baselines hold for x86-64. New functions pass; any change to what they record fails.
ABI_FILES = $(MODULES:%=$(BUILD)/%.abi)
$(ABI_FILES): $(BUILD)/%.abi: $(BUILD)/lib%.so .ci/private.abignore
	abidw --suppressions .ci/private.abignore --exported-interfaces-only \
	    --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed \
	    --type-id-style hash --out-file $@ $<
	@grep -q function-decl $@ || { echo 'abidw needs a build with -g' >&2; exit 1; }

check-abi: $(ABI_FILES)
	for file in $(^F); do abidiff --no-added-syms .ci/$$file $(BUILD)/$$file || exit; done

renew-abi: $(ABI_FILES)
	cp $^ .ci/

check-bare-root:
	@$(call run_script,bare-root,tests/package/bare_root.sh)

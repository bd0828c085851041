# `make lint` checks the layout and runs clang-tidy, on the tests too. `make format` fixes the layout.
C_FILES := $(sort $(shell find grammar frontend unfold solver tests -name '*.[ch]'))
TIDY_STAMPS := $(patsubst %.c,build/lint/%.tidy,$(filter %.c,$(C_FILES)))

.PHONY: lint check-format format
lint: check-format $(TIDY_STAMPS)

check-format:
	$(STEP) clang-format --dry-run --Werror $(C_FILES)

format:
	$(STEP) clang-format -i $(C_FILES)

# Its standard error counts the findings in system headers, so it is shown only on failure.
build/lint/%.tidy: %.c $(filter %.h,$(C_FILES)) .clang-tidy | $(GENERATED)
	@mkdir -p $(@D)
	$(STEP) clang-tidy --quiet $< -- $(INCLUDES) $(CPPFLAGS) >$@ 2>&1 || { cat $@; exit 1; }

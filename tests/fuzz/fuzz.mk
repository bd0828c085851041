# `make fuzz` runs libFuzzer on each language, under ASan and UBSan. The corpus is kept between runs
# in build/fuzz/corpus, and an input that fails is saved in build/fuzz/findings.
FUZZ_SECONDS ?= 600
FUZZ_LANGUAGES := sl smt
FUZZ_GOALS := $(addprefix fuzz-,$(FUZZ_LANGUAGES))

.PHONY: fuzz $(FUZZ_GOALS)
ifndef FUZZ
fuzz $(FUZZ_GOALS):
	@$(MAKE) FUZZ=1 $@
else
FUZZERS := $(addprefix $(BUILD)/tests/fuzz/fuzz_,$(FUZZ_LANGUAGES))
$(FUZZERS): %: %.o $(BUILD)/libslent.a
	$(STEP) $(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES)

fuzz: $(FUZZ_GOALS)

# The stack is as large as the one that slent gives itself.
$(FUZZ_GOALS): fuzz-%: $(BUILD)/tests/fuzz/fuzz_%
	@mkdir -p $(BUILD)/corpus/$* $(BUILD)/findings
	ulimit -s 262144 && $< -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=60 \
	  -rss_limit_mb=4096 -print_final_stats=1 -dict=tests/fuzz/$*.dict \
	  -artifact_prefix=$(BUILD)/findings/$*- $(BUILD)/corpus/$* tests/fuzz/seeds/$*
endif

# make bench               the .sl workloads, beside the peers; redraws docs/depth.svg
# make bench DIR="a b"     slent and the peers on folders of .smt2 files
# make table               the paper's Table 1
# TIMEOUT=seconds, PEERS=cvc5 or none, REPEAT=runs; with DIR also OPTIONS="--engine bsr", VERBOSE=1.
MEASURE := build/release/tests/bench/measure
BENCH_FLAGS = --slent $(abspath $(PROGRAM)) --measure $(abspath $(MEASURE)) \
	$(if $(TIMEOUT),--timeout $(TIMEOUT)) $(if $(REPEAT),--repeat $(REPEAT))
PEER_FLAGS = $(if $(PEERS),--peers "$(PEERS)")

.PHONY: bench table

$(MEASURE): tests/bench/measure.c
	@mkdir -p $(@D)
	$(STEP) $(CC) $(INCLUDES) $(WARNINGS) -O2 -o $@ $<

test-programs: $(MEASURE)

bench: $(PROGRAM) $(MEASURE)
ifdef DIR
	@python3 -B tests/bench/folders.py $(BENCH_FLAGS) $(PEER_FLAGS) --options="$(OPTIONS)" \
		$(if $(VERBOSE),--verbose) $(DIR)
else
	@python3 -B tests/bench/workloads.py $(BENCH_FLAGS) $(PEER_FLAGS) --plot docs/depth.svg
endif

table: $(PROGRAM) $(MEASURE)
	@python3 -B tests/bench/table.py $(BENCH_FLAGS)

# The Debian packages that each kind of work needs. PACKAGE:COMMAND is also satisfied by that
# command on the PATH, wherever it came from.
PACKAGES := gcc:cc g++ libc6-dev bison:bison flex:flex uthash-dev libcadical-dev libisl-dev \
            libgmp-dev check pkg-config:pkg-config python3:python3
CI_PACKAGES := clang-format:clang-format clang-tidy:clang-tidy git:git jq:jq parallel:parallel \
               graphviz:dot chromium:chromium cvc5:cvc5 man-db:man vim:vim
BENCH_PACKAGES := cvc4:cvc4 cvc5:cvc5 gnuplot-nox:gnuplot
FUZZ_PACKAGES := clang:clang libclang-rt-dev

.PHONY: deps deps-ci deps-bench deps-fuzz
deps:
	@sh .ci/install-packages $(PACKAGES)
deps-ci:
	@sh .ci/install-packages $(PACKAGES) $(CI_PACKAGES)
deps-bench:
	@sh .ci/install-packages $(PACKAGES) $(BENCH_PACKAGES)
deps-fuzz:
	@sh .ci/install-packages $(PACKAGES) $(FUZZ_PACKAGES)

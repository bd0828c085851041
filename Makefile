# `make` builds ./slent, and docs/development.md lists the other targets. Asserts stay on in every
# build.
VERSION := 0.1.0
JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)

# A -j on the command line wins, and a sub-make shares its parent's jobs.
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(JOBS)
endif
MAKEFLAGS += --no-print-directory

# Installing and cleaning must not overlap other goals, and change what this file finds. So with
# either among several goals, each goal gets a make of its own, in turn.
ifneq ($(and $(filter deps deps-% clean,$(MAKECMDGOALS)),$(word 2,$(MAKECMDGOALS))),)
.PHONY: $(MAKECMDGOALS) goals-in-turn
$(MAKECMDGOALS): goals-in-turn
	@:
goals-in-turn:
	@for goal in $(MAKECMDGOALS); do $(MAKE) $$goal || exit; done
else

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
ifdef FUZZ
BUILD := build/fuzz
PROGRAM := $(BUILD)/slent
CC := clang
WERROR :=
CFLAGS ?= -O1 -gline-tables-only
# Unlike gcc, clang does not define the macro under which arenas poison their free space.
MODE_FLAGS := $(SANITIZERS) -fsanitize=fuzzer-no-link -D__SANITIZE_ADDRESS__
else ifdef SANITIZE
BUILD := build/sanitize
PROGRAM := $(BUILD)/slent
CFLAGS ?= -O1 -g1
MODE_FLAGS := $(SANITIZERS)
else
BUILD := build/release
PROGRAM := slent
CFLAGS ?= -O2 -g1
# Loading shared libraries takes longer than most claims do, so link statically where that works.
LINK_MODE ?= $(shell echo 'int main(void) { return 0; }' | $(LINK) -static -o $(BUILD)/probe \
               -x c - -x none $(LIBRARIES) 2>/dev/null && echo -static)
endif

INCLUDES := -std=c11 -D_GNU_SOURCE -DSLENT_VERSION='"$(VERSION)"' -I. -I$(BUILD)
WERROR ?= -Werror
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(WERROR)
COMPILE = $(CC) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(MODE_FLAGS) -pthread -MMD -MP
LINK = $(CC) $(CFLAGS) $(MODE_FLAGS) $(LDFLAGS) -pthread
LIBRARIES := -lcadical -lisl -lgmp -lstdc++ -lm
# Starts a recipe line: it prints the target's name, or with V=1 the whole command.
STEP = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '  $@';))

SOURCES := $(sort $(shell find grammar frontend unfold solver -name '*.c'))
PARSERS := $(patsubst %.y,$(BUILD)/%.c,$(wildcard grammar/*.y grammar/*/*.y))
SCANNERS := $(patsubst %.l,$(BUILD)/%.c,$(wildcard grammar/*.l grammar/*/*.l))
GENERATED := $(PARSERS) $(SCANNERS)
OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out frontend/main.c,$(SOURCES))) $(GENERATED:.c=.o)

TEST_SOURCES := $(sort $(shell find tests -name 'test_*.c'))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES))
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))

.PHONY: all run test test-programs clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAM)

run: $(PROGRAM)
	./$(PROGRAM) examples/defs.sl

$(PROGRAM): $(BUILD)/frontend/main.o $(BUILD)/libslent.a
	$(STEP) $(LINK) $(LINK_MODE) -o $@ $^ $(LIBRARIES)

$(BUILD)/libslent.a: $(OBJECTS)
$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c | $(GENERATED)
	@mkdir -p $(@D)
	$(STEP) $(COMPILE) $(WARNINGS) -c -o $@ $<

$(GENERATED:.c=.o): %.o: %.c | $(GENERATED)
	$(STEP) $(COMPILE) -c -o $@ $<

$(PARSERS): $(BUILD)/%.c: %.y
	@mkdir -p $(@D)
	$(STEP) bison -Wall $(WERROR) --header=$(@:.c=.h) -o $@ $<

$(SCANNERS): $(BUILD)/%.c: %.l
	@mkdir -p $(@D)
	$(STEP) flex --header-file=$(@:.c=.h) -o $@ $<

$(TEST_PROGRAMS): %: %.o $(BUILD)/libsupport.a $(BUILD)/libslent.a
	$(STEP) $(LINK) -o $@ $^ $(LIBRARIES) $(shell pkg-config --libs check)

test-programs: $(PROGRAM) $(TEST_PROGRAMS)

test: test-programs
	@python3 tests/run.py --program $(PROGRAM) --jobs $(JOBS) $(TEST_PROGRAMS)

clean:
	rm -rf build slent

# Each folder brings its own targets.
-include $(wildcard .ci/*.mk frontend/*.mk tests/*/*.mk)
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)

endif

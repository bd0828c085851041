# `make` builds ./slent; `make test` runs the tests; `make SANITIZE=1 test` runs them under ASan
# and UBSan. Asserts stay on in every build.
VERSION := 0.1.0
JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)

ifdef SANITIZE
BUILD := build/sanitize
PROGRAM := $(BUILD)/slent
CFLAGS ?= -O1 -g1
MODE_FLAGS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
else
BUILD := build/release
PROGRAM := slent
CFLAGS ?= -O2 -g1
# Loading shared libraries takes longer than most claims do. `make LINK_MODE=` links dynamically.
LINK_MODE ?= -static
endif

INCLUDES := -std=c11 -D_GNU_SOURCE -DSLENT_VERSION='"$(VERSION)"' -I. -I$(BUILD)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror
COMPILE = $(CC) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(MODE_FLAGS) -pthread -MMD -MP
LINK = $(CC) $(CFLAGS) $(MODE_FLAGS) $(LDFLAGS) -pthread
LIBRARIES := -lcadical -lisl -lgmp -lstdc++ -lm

SOURCES := $(sort $(shell find grammar frontend unfold solver -name '*.c'))
PARSERS := $(patsubst %.y,$(BUILD)/%.c,$(wildcard grammar/*.y grammar/*/*.y))
SCANNERS := $(patsubst %.l,$(BUILD)/%.c,$(wildcard grammar/*.l grammar/*/*.l))
GENERATED := $(PARSERS) $(SCANNERS)
OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out frontend/main.c,$(SOURCES))) $(GENERATED:.c=.o)

TEST_SOURCES := $(sort $(shell find tests -name 'test_*.c'))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES))
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))

.PHONY: all test test-programs clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAM)

$(PROGRAM): $(BUILD)/frontend/main.o $(BUILD)/libslent.a
	$(LINK) $(LINK_MODE) -o $@ $^ $(LIBRARIES)

$(BUILD)/libslent.a: $(OBJECTS)
$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c | $(GENERATED)
	@mkdir -p $(@D)
	$(COMPILE) $(WARNINGS) -c -o $@ $<

$(GENERATED:.c=.o): %.o: %.c | $(GENERATED)
	$(COMPILE) -c -o $@ $<

$(PARSERS): $(BUILD)/%.c: %.y
	@mkdir -p $(@D)
	bison -Wall -Werror --header=$(@:.c=.h) -o $@ $<

$(SCANNERS): $(BUILD)/%.c: %.l
	@mkdir -p $(@D)
	flex --header-file=$(@:.c=.h) -o $@ $<

$(TEST_PROGRAMS): %: %.o $(BUILD)/libsupport.a $(BUILD)/libslent.a
	$(LINK) -o $@ $^ $(LIBRARIES) $(shell pkg-config --libs check)

test-programs: $(PROGRAM) $(TEST_PROGRAMS)

test:
	@$(MAKE) --no-print-directory -j$(JOBS) test-programs
	python3 tests/run.py --program $(PROGRAM) --jobs $(JOBS) $(TEST_PROGRAMS)

clean:
	rm -rf build slent

# Each folder brings its own targets.
-include $(wildcard .ci/*.mk frontend/*.mk tests/*/*.mk)
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)

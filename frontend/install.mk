# Installation and the source tarball. The program finds its libraries at ../share/slent from its
# own place, so PREFIX matters only to `make install`, and an installed tree may be moved.
PREFIX ?= /usr/local
INSTALL ?= install
ROOT = $(DESTDIR)$(PREFIX)
DIST := slent-$(VERSION)

# SOURCE:TARGET, the latter under share/.
SHARED_FILES := $(foreach file,$(wildcard examples/*.sl),$(file):slent/$(notdir $(file))) \
                $(foreach file,$(wildcard docs/*.md),$(file):doc/slent/$(notdir $(file))) \
                docs/slent.1:man/man1/slent.1 \
                frontend/install/completion.bash:bash-completion/completions/slent \
                frontend/install/syntax.vim:vim/vimfiles/syntax/slent.vim \
                frontend/install/ftdetect.vim:vim/vimfiles/ftdetect/slent.vim
DIST_FILES := $(wildcard Makefile *.md LICENSE* .clang-format .clang-tidy .gitignore .ci \
                         grammar frontend unfold solver tests examples docs)

.PHONY: install uninstall dist distcheck

install: $(PROGRAM)
	@$(INSTALL) -d "$(ROOT)/bin" && test -w "$(ROOT)/bin" || { \
	  echo "Cannot write to $(ROOT)/bin. Use sudo, or: make install PREFIX=\$$HOME/.local" >&2; exit 1; }
	$(INSTALL) -m 755 $(PROGRAM) "$(ROOT)/bin/slent"
	@for pair in $(SHARED_FILES); do \
	  target="$(ROOT)/share/$${pair#*:}"; \
	  echo "$(INSTALL) -m 644 $${pair%:*} \"$$target\""; \
	  $(INSTALL) -d "$${target%/*}" && $(INSTALL) -m 644 "$${pair%:*}" "$$target" || exit; \
	done

# Libraries that a user has added stay, and their folder with them.
uninstall:
	rm -f "$(ROOT)/bin/slent"
	@for pair in $(SHARED_FILES); do rm -f "$(ROOT)/share/$${pair#*:}" || exit; done
	@rmdir "$(ROOT)/share/slent" "$(ROOT)/share/doc/slent" 2>/dev/null || true

dist:
	tar --create --gzip --file $(DIST).tar.gz --exclude __pycache__ --sort name \
	  --owner 0 --group 0 --numeric-owner --transform 's,^,$(DIST)/,S' $(DIST_FILES)

distcheck: dist
	+@MAKE="$(MAKE)" sh frontend/install/distcheck $(DIST)

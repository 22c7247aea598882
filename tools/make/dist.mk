# Installing and packaging. docs/building.md describes the result.
VERSION := $(shell sed -n 's/^__version__ = "\([^"]*\)".*/\1/p' tools/launcher/__init__.py)
NEEDS_dist := build dist
NEEDS_uninstall := nothing
PREFIX ?= /usr/local
DIST ?= $(BUILD)/dist

# Like DISC, these travel in the environment.
install uninstall: export PITLAND_PREFIX := $(value PREFIX)
install uninstall: export PITLAND_DESTDIR := $(value DESTDIR)

.PHONY: install uninstall dist
install: iso ## install the launcher, the boot discs and the manual under PREFIX (/usr/local)
	@tools/packaging/install add "$$PITLAND_DESTDIR" "$$PITLAND_PREFIX" $(BUILD) $(VERSION)

uninstall: ## remove them again
	@tools/packaging/install remove "$$PITLAND_DESTDIR" "$$PITLAND_PREFIX"

dist: iso ## put both boot discs, a .deb and their checksums in build/dist
	@tools/packaging/dist $(BUILD) $(VERSION) "$(DIST)"

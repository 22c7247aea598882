# Pitland. `make help` lists the targets.
.DEFAULT_GOAL := iso
.DELETE_ON_ERROR:
CORES := $(shell getconf _NPROCESSORS_ONLN)
MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += --jobs=$(CORES)
endif

BUILD ?= build
WARNINGS := -Wall -Wextra -Wno-missing-field-initializers -Werror
CCACHE ?= $(shell command -v ccache)
TOOLCHAIN_PREFIX ?= $(HOME)/.local/opt/i686-elf

include tools/make/kernel.mk
include tools/make/host.mk
include tools/make/fuzz.mk
include tools/make/iso.mk
include tools/make/bench.mk
include tools/make/labs.mk
include tools/make/web.mk
include tools/make/dist.mk
include tools/make/packages.mk

# A path travels in the environment, where neither make nor the shell can take it apart.
unexport DISC DISK
export PITLAND_DISC := $(value DISC)
export PITLAND_DISK := $(value DISK)
LAUNCH = exec tools/pitland --image $(GRUB_ISO) $(1) $${PITLAND_DISK:+"--disk=$$PITLAND_DISK"} \
	$${PITLAND_DISC:+-- "$$PITLAND_DISC"}
PYTEST = PITLAND_BUILD=$(BUILD) tools/python -m pytest -n $(CORES) $(PYTEST_ARGS)

.PHONY: run run-bochs debug test test-system lint toolchain clean help
run: $(GRUB_ISO) ## boot in QEMU; DISC= takes an ISO, a CUE sheet or a folder, and DISK= a disk image
	@$(call LAUNCH)

run-bochs: $(GRUB_ISO) ## the same in Bochs
	@$(call LAUNCH,--bochs)

debug: $(GRUB_ISO) ## the same in QEMU, with gdb stopped at kernel_main
	@$(call LAUNCH,--debug $(KERNEL))

test: test-labs test-host test-fuzz iso web ## run every test
	$(PYTEST)

test-system: iso web ## run the pytest suites alone; PYTEST_ARGS='-k NAME' picks some
	$(PYTEST)

lint: packages ## check format, style, types and include direction
	@tools/lint

toolchain: packages ## build i686-elf GCC into TOOLCHAIN_PREFIX (about 25 minutes)
	@tools/build-toolchain.sh "$(TOOLCHAIN_PREFIX)"

clean: ## remove everything that was built
	rm -rf $(BUILD)

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' \
		$(filter-out %.d,$(MAKEFILE_LIST))

# `make print-NAME` gives a variable's value to a script.
print-%:
	@echo $($*)

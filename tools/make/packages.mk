# What each goal needs from tools/packages.txt. One call installs it all before anything is built.
NEEDS_run := build qemu window
NEEDS_debug := build qemu window debug
NEEDS_run-bochs := build bochs bochs-window
NEEDS_web := build web
NEEDS_serve := $(NEEDS_web)
NEEDS_test-host := host
NEEDS_test-system := build qemu bochs debug system lab web browser dist
NEEDS_test := $(NEEDS_test-host) $(NEEDS_test-system) fuzz
NEEDS_lint := host fuzz lint
NEEDS_toolchain := toolchain

needs = $(or $(NEEDS_$(1)),$(if $(findstring fuzz,$(1)),fuzz),\
	$(if $(filter test-host-% $(HOST_DIR)/%,$(1)),host,build))
PURPOSES := $(sort $(foreach goal,$(or $(MAKECMDGOALS),$(.DEFAULT_GOAL)),$(call needs,$(goal))))

.PHONY: packages
packages:
	@tools/install-packages $(filter-out $(if $(DISPLAY)$(WAYLAND_DISPLAY),,%window),$(PURPOSES))

$(KERNEL_OBJECTS) $(BOOT_SECTOR) $(GRUB_CORE): | packages
$(call host_objects,$(PORTABLE_SOURCES) $(wildcard tests/host/*/*.cpp)): | packages

# The kernel. Every .cpp file in these folders is part of it, and so is any in EXTRA_SOURCES.
FLOORS := kernel drivers fs dos shell boot

CROSS ?= $(if $(shell command -v i686-elf-g++),i686-elf-,i686-linux-gnu-)
# Objects of the two compilers must not mix.
OBJECTS_DIR := $(BUILD)/$(notdir $(CROSS))objects

KERNEL_FLAGS := -std=c++20 -I. -march=i686 -mgeneral-regs-only -ffreestanding -nostdinc++ \
	-fno-exceptions -fno-rtti -fno-threadsafe-statics -fno-pie -fno-stack-protector \
	-fno-asynchronous-unwind-tables -fno-omit-frame-pointer -fno-strict-aliasing -O2 -g
# A frame larger than a stack's guard could step over it.
KERNEL_WARNINGS := $(WARNINGS) -Wframe-larger-than=24576

KERNEL_SOURCES := $(sort $(shell find $(FLOORS) -name '*.cpp')) boot/entry.asm $(wildcard kernel/*.asm dos/monitor/*.asm)
KERNEL_OBJECTS := $(KERNEL_SOURCES:%=$(OBJECTS_DIR)/%.o) $(EXTRA_SOURCES:%=%.o)
KERNEL := $(BUILD)/pitland.elf

define compile
	@mkdir -p $(@D)
	@echo "  CXX  $<"
	@$(CCACHE) $(CROSS)g++ $(KERNEL_FLAGS) $(KERNEL_WARNINGS) -MMD -MP -c $< -o $@
endef

$(OBJECTS_DIR)/%.cpp.o: %.cpp
	$(compile)

$(EXTRA_SOURCES:%=%.o): %.o: %
	$(compile)

$(OBJECTS_DIR)/%.asm.o: %.asm
	@mkdir -p $(@D)
	@echo "  NASM $<"
	@nasm -f elf32 -g -F dwarf -Werror $< -o $@

LINK = $(CROSS)ld -T linker.ld -z noexecstack --no-warn-rwx-segments $(KERNEL_OBJECTS) $(1) \
	$$($(CROSS)g++ -print-libgcc-file-name) -o $@

# Linked twice: the first pass gives the addresses for the names in a panic's backtrace.
$(KERNEL): $(KERNEL_OBJECTS) linker.ld tools/symbol-table.awk
	@echo "  LINK $@"
	@$(call LINK)
	@$(CROSS)nm -n -C $@ | awk -f tools/symbol-table.awk >$@.symbols.asm
	@nasm -f elf32 $@.symbols.asm -o $@.symbols.o
	@$(call LINK,$@.symbols.o)

.PHONY: kernel
kernel: $(KERNEL) ## build the kernel alone

-include $(KERNEL_OBJECTS:.o=.d)

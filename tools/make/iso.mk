# The two boot discs. They hold the same files and differ in the El Torito boot image.
GRUB_ISO := $(BUILD)/pitland.iso
BOOT_SECTOR_ISO := $(BUILD)/pitland-bootsector.iso
FLAT_KERNEL := $(BUILD)/pitland.bin
GRUB_CORE := $(BUILD)/grub.img
BOOT_SECTOR := $(BUILD)/bootsector.bin
DEMO := $(BUILD)/demo
# dos/examples/tray.com.asm becomes /dos/tray.com.
DOS_EXAMPLES := $(patsubst dos/examples/%.asm,$(BUILD)/dos/%,$(wildcard dos/examples/*.asm))

SOURCE_TREE := $(FLOORS) linker.ld
DISC_MANUAL := $(wildcard docs README.md LICENSE)
on_disc = $(shell find iso $(SOURCE_TREE) $(DISC_MANUAL) -type $(1) ! -path '* *')
# A folder's time changes when a file leaves it. The "/." tells it from a target of the same name.
DISC_CONTENTS := $(FLAT_KERNEL) $(DEMO)/demo.cue $(DOS_EXAMPLES) \
	$(call on_disc,f) $(addsuffix /.,$(call on_disc,d))

# The Multiboot header promises bytes up to kernel_load_end, even if the last section is empty.
$(FLAT_KERNEL): $(KERNEL)
	@$(CROSS)objcopy -O binary \
		--pad-to 0x$$($(CROSS)nm $< | awk '$$3 == "kernel_load_end" { print $$1 }') $< $@

# With its script and modules built in, GRUB reads nothing from the disc but the kernel.
$(GRUB_CORE): iso/boot/grub/grub.cfg
	@mkdir -p $(@D)
	@echo "  GRUB $@"
	@$$(command -v grub-mkimage || echo grub2-mkimage) --format i386-pc-eltorito \
		--prefix /boot/grub --config $< --output $@ biosdisk iso9660 multiboot boot

$(BOOT_SECTOR): $(wildcard boot/bootsector*.asm)
	@mkdir -p $(@D)
	@echo "  NASM boot/bootsector.asm"
	@nasm -f bin -Werror boot/bootsector.asm -o $@

$(DEMO)/demo.cue: tools/make_demo_disc.py
	@echo "  DEMO $@"
	@tools/python $< $(DEMO)

$(DOS_EXAMPLES): $(BUILD)/dos/%: dos/examples/%.asm $(wildcard dos/examples/*.inc)
	@mkdir -p $(@D)
	@echo "  NASM $<"
	@nasm -f bin -Werror -I dos/examples/ $< -o $@

# $(1) is where on the disc the boot image, the first prerequisite, goes. Without the
# closing "next", -boot-info-table makes xorriso record lower-case names, against ISO 9660.
define master
	@echo "  ISO  $@"
	@xorriso -report_about SORRY -as mkisofs -quiet -r -J -joliet-long -V PITLAND -o $@ \
		-b $(1) -c boot/boot.cat -no-emul-boot -boot-load-size 4 $(2) -graft-points \
		iso $(1)=$< boot/pitland.bin=$(FLAT_KERNEL) demo=$(DEMO) \
		$(foreach path,$(DOS_EXAMPLES),dos/$(notdir $(path))=$(path)) \
		$(foreach path,$(SOURCE_TREE),src/$(path)=$(path)) \
		$(foreach path,$(DISC_MANUAL),$(path)=$(path)) \
		-- -boot_image any next 2>$@.log || { cat $@.log >&2; false; }
endef

$(GRUB_ISO): $(GRUB_CORE) $(DISC_CONTENTS)
	$(call master,boot/grub/grub.img,-boot-info-table)

$(BOOT_SECTOR_ISO): $(BOOT_SECTOR) $(DISC_CONTENTS)
	$(call master,boot/bootsector.bin)

.PHONY: iso
iso: $(GRUB_ISO) $(BOOT_SECTOR_ISO) ## build both boot discs (the default)

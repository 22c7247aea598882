# The static page that boots the GRUB disc on the v86 emulator.
WEB := $(BUILD)/web
NPM := $(BUILD)/npm
V86 := $(NPM)/node_modules/v86
WEB_DISK := $(BUILD)/web-disk.img
SEABIOS ?= /usr/share/seabios
PORT ?= 8086

$(NPM)/installed: web/package.json web/package-lock.json | packages
	@echo "  NPM  v86"
	@mkdir -p $(@D)
	@cp $^ $(@D)
	@cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error
	@touch $@

# Drive C:, of 32 MiB. Its AUTOEXEC.BAT starts the traces, so that nothing has to be typed.
$(WEB_DISK): web/AUTOEXEC.BAT | packages
	@mkdir -p $(@D)
	@rm -f $@
	@mformat -C -i $@ -v SCRATCH -t 65 -h 16 -s 63 ::
	@mcopy -i $@ $< ::

# Not every server knows the type of an .mjs file, and some would unpack a .gz on the way.
$(WEB)/index.html: $(wildcard web/page/*) web/licences.sh $(NPM)/installed $(WEB_DISK) $(GRUB_ISO)
	@echo "  WEB  $(WEB)"
	@rm -rf $(WEB)
	@mkdir -p $(WEB)/v86 $(WEB)/bios
	@cp $(V86)/build/libv86.mjs $(WEB)/v86/libv86.js
	@cp $(V86)/build/v86.wasm $(WEB)/v86
	@cp $(SEABIOS)/bios.bin $(SEABIOS)/vgabios-stdvga.bin $(WEB)/bios
	@gzip <$(WEB_DISK) >$(WEB)/disk.gzip
	@web/licences.sh $(V86) $(WEB)/licences
	@cp $(GRUB_ISO) web/page/* $(WEB)

.PHONY: web serve
web: $(WEB)/index.html ## build the page that boots Pitland in a browser, in build/web

serve: web ## serve that page to this computer only; PORT=8086
	@exec tools/python tools/serve_web.py $(WEB) $(PORT)

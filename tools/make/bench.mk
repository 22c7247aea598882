# The benchmark. docs/performance.md gives its method and options.
NEEDS_bench := build qemu bench

.PHONY: bench
bench: $(GRUB_ISO) ## measure Pitland beside Linux and a bare loop; BENCH_ARGS=--help lists options
	@PYTHONPATH=tools tools/python -m bench --build $(BUILD) $(BENCH_ARGS)

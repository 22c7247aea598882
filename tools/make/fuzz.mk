# libFuzzer targets. Each tests/fuzz/NAME.cpp is one; tests/fuzz/seeds.py makes its first inputs.
FUZZ_DIR := $(BUILD)/fuzz
FUZZ_CXX ?= clang++
FUZZ_SECONDS ?= 300
FUZZ_FLAGS := -std=c++20 -I. -O1 -gline-tables-only -fno-strict-aliasing \
	-fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all
FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.cpp)))
FUZZED_SOURCES := $(PORTABLE_SOURCES) dos/files/dos_error.cpp dos/monitor/memory.cpp \
	$(addprefix dos/process/,arena.cpp image.cpp loader.cpp) \
	tests/host/support/check.cpp tests/host/support/host_kernel.cpp

$(FUZZ_DIR)/%.o: %.cpp | packages
	@mkdir -p $(@D)
	@echo "  FUZZ $<"
	@$(CCACHE) $(FUZZ_CXX) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(FUZZ_DIR)/libpitland.a: $(FUZZED_SOURCES:%.cpp=$(FUZZ_DIR)/%.o)
	@rm -f $@ && ar rcsT $@ $^

$(FUZZERS:%=$(FUZZ_DIR)/%-fuzzer): $(FUZZ_DIR)/%-fuzzer: $(FUZZ_DIR)/tests/fuzz/%.o \
		$(FUZZ_DIR)/libpitland.a
	@$(FUZZ_CXX) $(FUZZ_FLAGS) -fsanitize=fuzzer $^ -lz -o $@

# $(1) is the folder for new inputs, and $(2) says when to stop.
define fuzz
	@rm -rf $(FUZZ_DIR)/$*-seeds && mkdir -p $(FUZZ_DIR)/$*-seeds $(1)
	@tools/python tests/fuzz/seeds.py $* $(FUZZ_DIR)/$*-seeds
	@$< -timeout=20 -artifact_prefix=$(FUZZ_DIR)/$*- $(2) $(1) $(FUZZ_DIR)/$*-seeds \
		>$(FUZZ_DIR)/$*.log 2>&1 || { tail -n 60 $(FUZZ_DIR)/$*.log; false; }
	@echo "  FUZZ $*: $$(tail -n 1 $(FUZZ_DIR)/$*.log)"
endef

.PHONY: fuzz test-fuzz $(FUZZERS:%=fuzz-%) $(FUZZERS:%=test-fuzz-%)
fuzz: $(FUZZERS:%=fuzz-%) ## fuzz every parser for FUZZ_SECONDS (300); fuzz-NAME does one
$(FUZZERS:%=fuzz-%): fuzz-%: $(FUZZ_DIR)/%-fuzzer
	$(call fuzz,$(FUZZ_DIR)/$*-corpus,-max_total_time=$(FUZZ_SECONDS))

test-fuzz: $(FUZZERS:%=test-fuzz-%) ## a short seeded run of every fuzzer
$(FUZZERS:%=test-fuzz-%): test-fuzz-%: $(FUZZ_DIR)/%-fuzzer
	$(call fuzz,$(FUZZ_DIR)/$*-seeds,-seed=1 -runs=3000)

-include $(shell find $(FUZZ_DIR) -name '*.d' 2>/dev/null)

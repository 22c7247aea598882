# Host tests: the kernel's own sources under ASan and UBSan. They go into an archive, so a test
# program links only what it uses. Each folder tests/host/NAME is one program.
HOST_DIR := $(BUILD)/host
HOST_CXX ?= g++
HOST_FLAGS := -std=c++20 -I. -g1 -fno-strict-aliasing -fsanitize=address,undefined \
	-fno-sanitize=vptr -fno-sanitize-recover=all

# What the tests use. The rest of shell/ and dos/ is tested in the emulators.
PORTABLE_SOURCES := $(sort $(shell find kernel/lib drivers fs -name '*.cpp')) \
	$(addprefix kernel/,timer.cpp pic.cpp log.cpp trace.cpp) \
	$(addprefix shell/,config_line.cpp line_editor.cpp parser.cpp wildcard.cpp)
SUPPORT_SOURCES := $(wildcard tests/host/support/*.cpp)
HOST_SUITES := $(filter-out support,$(notdir $(patsubst %/,%,$(wildcard tests/host/*/))))
host_objects = $(patsubst %.cpp,$(HOST_DIR)/%.o,$(1))

$(HOST_DIR)/%.o: %.cpp
	@mkdir -p $(@D)
	@echo "  HOST $<"
	@$(CCACHE) $(HOST_CXX) $(HOST_FLAGS) $(if $(filter tests/%,$<),-O0,-O1) $(WARNINGS) -MMD -MP -c $< -o $@

$(HOST_DIR)/libpitland.a: $(call host_objects,$(PORTABLE_SOURCES) $(SUPPORT_SOURCES))
	@rm -f $@ && ar rcsT $@ $^

.SECONDEXPANSION:
$(HOST_SUITES:%=$(HOST_DIR)/%-tests): $(HOST_DIR)/%-tests: \
		$$(call host_objects,$$(wildcard tests/host/$$*/*.cpp)) $(HOST_DIR)/libpitland.a
	@echo "  LINK $@"
	@$(HOST_CXX) $(HOST_FLAGS) $^ -lgtest -lgtest_main -lz -pthread -o $@

.PHONY: test-host $(HOST_SUITES:%=test-host-%)
test-host: $(HOST_SUITES:%=test-host-%) ## run the GoogleTest suites alone
$(HOST_SUITES:%=test-host-%): test-host-%: $(HOST_DIR)/%-tests
	$< --gtest_brief=1

-include $(shell find $(HOST_DIR) -name '*.d' 2>/dev/null)

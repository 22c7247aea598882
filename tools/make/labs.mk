# The labs. labs/README.md says how to set and grade them.
NEEDS_lab := lab
NEEDS_grade := lab build qemu host
NEEDS_test-labs := $(NEEDS_grade)

# In a student's copy, a function that is not written yet leaves things unused.
ifneq ($(wildcard .lab),)
WARNINGS += -Wno-unused -Wno-unused-parameter
KERNEL_WARNINGS += -Wno-unused -Wno-unused-parameter
endif

# Names this short count only on make's command line. Like DISC, they travel in the environment.
given = $(if $(filter command line,$(origin $(1))),$(value $(1)))
unexport N DIR JSON
export PITLAND_LAB := $(call given,N)
export PITLAND_LAB_DIR := $(call given,DIR)
export PITLAND_LAB_JSON := $(call given,JSON)
LABS = PYTHONPATH=tools exec tools/python -m labs --build $(BUILD) --lab="$$PITLAND_LAB" \
	--dir="$$PITLAND_LAB_DIR" --json="$$PITLAND_LAB_JSON" $(CHECK_SECONDS:%=--seconds=%)
LAB_SUITES := $(sort $(shell sed -n 's/^suite = "\(.*\)"/\1/p' labs/*/lab.toml))

.PHONY: lab grade test-labs
lab: packages ## make a student's copy for lab N=1, in ../pitland-lab1 or DIR=
	@$(LABS) new

grade: packages ## score this student's copy, or the one in DIR=
	@$(LABS) grade

test-labs: $(GRUB_ISO) $(LAB_SUITES:%=$(HOST_DIR)/%-tests) ## check each lab, unsolved and solved
	@$(LABS) verify

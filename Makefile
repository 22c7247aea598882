# Pitland. `make help` lists the targets.
.DEFAULT_GOAL := iso
.DELETE_ON_ERROR:
MAKEFLAGS += --no-builtin-rules --no-print-directory

BUILD ?= build
WARNINGS := -Wall -Wextra -Werror -Wshadow=local
CCACHE ?= $(shell command -v ccache)

include tools/make/kernel.mk
include tools/make/host.mk

ifeq ($(origin CC),default)
CC = mpicc
endif
CFLAGS ?= -O3 -g
BUILD ?= build
PYTHON ?= /usr/bin/python3
PACKAGES = openblas lapacke scalapack-openmpi PETSc hdf5-openmpi fftw3 yaml-0.1
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2
FLAGS := -std=c11 -D_XOPEN_SOURCE=700 -fPIC -fopenmp-simd -fcx-limited-range -fno-math-errno -ffp-contract=fast \
         -ffunction-sections -fdata-sections \
         $(WARNINGS) -Iinclude -Isrc $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
LIBS := -Wl,--gc-sections -Wl,--as-needed -lhdf5_hl $(shell pkg-config --libs $(PACKAGES)) -lm
SOURCES = $(filter-out src/cli/%,$(wildcard src/*/*.c))
COMMAND_SOURCES = $(wildcard src/cli/*.c)
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
# The other C files there are helpers, which any test may call.
UNIT_HELPERS = $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
ONE_NODE = OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
           OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1

.PHONY: all lib test unit-test clean
all: lib $(BUILD)/gapfield-post $(if $(COMMAND_SOURCES),$(BUILD)/gapfield)
lib: $(BUILD)/libgapfield.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libgapfield.a: $(SOURCES:%.c=$(BUILD)/%.o)
	@rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/gapfield: $(COMMAND_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/libgapfield.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/gapfield-post: src/cli/gapfield-post.in
	@mkdir -p $(@D)
	@sed -e "s|@MODULES@|$$(realpath -m --relative-to=$(@D) postproc)|" -e 's|@PYTHON@|$(PYTHON)|' $< >$@ && chmod +x $@

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_HELPERS) $(BUILD)/libgapfield.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -lcmocka -o $@

unit-test: $(UNIT_TESTS)
	@for test in $^; do $(ONE_NODE) $$test || exit 1; done

test: all unit-test
	GAPFIELD=$(BUILD)/gapfield $(PYTHON) -m pytest -q tests

clean:
	rm -rf $(BUILD)

.SECONDARY:
-include $(wildcard $(BUILD)/*/*/*.d)

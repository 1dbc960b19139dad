CC = mpicc
CFLAGS ?= -O3 -g
BUILD ?= build
PACKAGES = openblas lapacke scalapack-openmpi PETSc hdf5-openmpi fftw3 yaml-0.1
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2
FLAGS := -std=c11 -D_POSIX_C_SOURCE=200809L -fPIC -fopenmp-simd -fcx-limited-range -fno-math-errno -ffp-contract=fast \
         $(WARNINGS) -Iinclude -Isrc $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
LIBS := $(shell pkg-config --libs $(PACKAGES)) -lm
SOURCES = $(filter-out src/cli/%,$(wildcard src/*/*.c))

all: $(BUILD)/libgapfield.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libgapfield.a: $(SOURCES:%.c=$(BUILD)/%.o)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/tests/unit/%: $(BUILD)/tests/unit/%.o $(BUILD)/libgapfield.a
	$(CC) $(CFLAGS) $^ $(LIBS) -lcmocka -o $@

.SECONDARY:
-include $(wildcard $(BUILD)/*/*/*.d)

# `make help` lists the targets. docs/install.md explains the settings.

ifeq ($(origin CC),default)
CC = mpicc
endif
CFLAGS ?= -O3 -g
BUILD ?= build
PREFIX ?= /usr/local
PKG_CONFIG ?= pkg-config
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
MPIRUN ?= mpirun
CORES := $(shell nproc 2>/dev/null || echo 1)
IN_PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(CORES))
MAKEFLAGS += --no-print-directory

# Each library by the first of its pkg-config names that is known. Setting NAME_LIBS and NAME_CFLAGS overrides it.
ifdef PETSC_DIR
PETSC_FOLDERS = $(PETSC_DIR)/$(PETSC_ARCH)/lib/pkgconfig $(PETSC_DIR)/lib/pkgconfig
PETSC_NAMES = $(foreach folder,$(PETSC_FOLDERS),$(wildcard $(folder)/PETSc.pc $(folder)/petsc.pc))
else
PETSC_NAMES = PETSc petsc
endif
BLAS_NAMES = openblas flexiblas blas
LAPACKE_NAMES = lapacke openblas flexiblas
SCALAPACK_NAMES = scalapack-openmpi scalapack scalapack-mpich
HDF5_NAMES = hdf5-openmpi hdf5-mpich hdf5
FFTW_NAMES = fftw3
YAML_NAMES = yaml-0.1
LIBRARIES = BLAS LAPACKE SCALAPACK PETSC HDF5 FFTW YAML

known = $(shell for name in $($(1)_NAMES); do $(PKG_CONFIG) --exists $$name 2>/dev/null && echo $$name && break; done)
$(foreach library,$(LIBRARIES),$(eval $(library)_PACKAGE := $(if $($(library)_LIBS),,$(call known,$(library)))))
ask = $(if $($(1)_PACKAGE),$(shell $(PKG_CONFIG) $(2) $($(1)_PACKAGE)))
MISSING := $(strip $(if $(shell command -v $(firstword $(CC))),,MPI) \
                   $(foreach library,$(LIBRARIES),$(if $($(library)_LIBS)$($(library)_PACKAGE),,$(library))))

ifneq ($(filter deps,$(MAKECMDGOALS)),)
# The other goals wait, and get a make of their own that sees what has been installed.
LATER = $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps later $(LATER)
deps:
	@MISSING='$(MISSING)' PYTHON='$(PYTHON)' jobs/deps.sh $(LATER)
later: deps
	@$(MAKE) $(IN_PARALLEL) $(LATER)
$(LATER): later
	@:
else

accepted = $(shell $(CC) -Werror $(1) -E -x c /dev/null >/dev/null 2>&1 && echo $(1))
VERSION := $(shell sed -n 's/.*GF_VERSION "\(.*\)"/\1/p' include/gapfield/version.h)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2
INCLUDES := $(foreach library,$(LIBRARIES),$($(library)_CFLAGS) $(call ask,$(library),--cflags))
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -fopenmp-simd -Iinclude -Isrc $(patsubst -I%,-isystem %,$(INCLUDES))
FLAGS := $(LANGUAGE) $(WARNINGS) -fPIC -fno-semantic-interposition -fno-math-errno -ffp-contract=fast \
         -ffunction-sections -fdata-sections $(call accepted,-fcx-limited-range)
LINKED := -lhdf5_hl $(foreach library,$(LIBRARIES),$($(library)_LIBS) $(call ask,$(library),--libs)) -lm
# Libraries outside the system's folders are found at run time where they were at link time.
comma = ,
RUN_PATHS := $(patsubst -L%,-Wl$(comma)-rpath$(comma)%,$(sort $(filter-out -L/usr/lib%,$(filter -L%,$(LINKED)))))
LIBS := -Wl,--gc-sections -Wl,--as-needed $(strip $(LINKED) $(RUN_PATHS) $(LDLIBS))

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
LIBRARY = $(BUILD)/libgapfield.a
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
# The other C files there are helpers, which any test may call.
UNIT_HELPERS = $(call objects,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
ONE_NODE = OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
           OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1

.PHONY: all lib native demo bench install uninstall dist clean help libraries
all: $(BUILD)/gapfield $(BUILD)/gapfield-post ## build the two commands and the library, in build/
lib: $(LIBRARY)

native: ## the same for this processor alone, in build-native/
	@$(MAKE) $(IN_PARALLEL) BUILD=build-native CFLAGS='$(CFLAGS) -march=native' all

libraries:
	$(if $(MISSING),$(error Not found: $(MISSING). Run `make deps`, or see docs/install.md))

$(BUILD)/%.o: %.c | libraries
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

# It depends on the folders too, so that a deleted source leaves it.
$(LIBRARY): $(call objects,$(filter-out src/cli/%,$(wildcard src/*/*.c))) $(wildcard src/*/.)
	@rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

# From the objects, since an archive would hide two functions of one name.
$(BUILD)/gapfield: $(call objects,$(wildcard src/*/*.c)) $(LIBRARY)
	@$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(LIBS) -o $@

launcher = sed -e "s|@MODULES@|$(1)|" -e 's|@PYTHON@|$(PYTHON)|' src/cli/gapfield-post.in >$(2) && chmod 755 $(2)
$(BUILD)/gapfield-post: src/cli/gapfield-post.in
	@mkdir -p $(@D)
	@$(call launcher,$$(realpath -m --relative-to=$(@D) postproc),$@)

demo: all ## run the dual three-phase example on 2 ranks, and write its report
	@$(ONE_NODE) $(MPIRUN) -n 2 $(BUILD)/gapfield run inputs/dual-open-phase.yaml -o $(BUILD)/demo.h5 --force
	@$(BUILD)/gapfield-post report $(BUILD)/demo.h5 -o $(BUILD)/demo.html
	@echo "Open $(BUILD)/demo.html in a browser."

bench: all ## measure every speed figure and write it into docs/performance.md; ONLY="surface scaling" picks some
	GAPFIELD=$(BUILD)/gapfield PYTHONPATH=postproc $(PYTHON) -m gapfield_post.bench $(ONLY)

ROOT = $(DESTDIR)$(PREFIX)
SHARE = $(ROOT)/share/gapfield
copy = tar -C $(1) --exclude=__pycache__ --exclude='*.h5' -cf - $(2) | tar -C $(3) --no-same-owner -xf -
install: all ## install under PREFIX (and DESTDIR)
	install -d "$(ROOT)/bin" "$(ROOT)/lib/pkgconfig" "$(ROOT)/include/gapfield" "$(ROOT)/share/man/man1" "$(SHARE)/python"
	install -m 755 $(BUILD)/gapfield "$(ROOT)/bin"
	install -m 644 $(LIBRARY) "$(ROOT)/lib"
	install -m 644 include/gapfield/*.h "$(ROOT)/include/gapfield"
	install -m 644 docs/gapfield.1 "$(ROOT)/share/man/man1"
	@$(call launcher,../share/gapfield/python,"$(ROOT)/bin/gapfield-post")
	@$(call copy,postproc,gapfield_post,"$(SHARE)/python")
	@$(call copy,.,inputs jobs docs $(wildcard README.md) LICENSE,"$(SHARE)")
	@sed -e 's|@VERSION@|$(VERSION)|' -e 's|@LIBS@|$(LIBS) $(shell $(CC) --showme:link 2>/dev/null)|' \
	     -e 's|@CFLAGS@|$(shell $(CC) --showme:compile 2>/dev/null)|' \
	     src/api/gapfield.pc.in >"$(ROOT)/lib/pkgconfig/gapfield.pc"

uninstall: ## remove what install put there
	rm -rf "$(SHARE)" "$(ROOT)/include/gapfield"
	rm -f "$(ROOT)/bin/gapfield" "$(ROOT)/bin/gapfield-post" "$(ROOT)/lib/libgapfield.a" \
	      "$(ROOT)/lib/pkgconfig/gapfield.pc" "$(ROOT)/share/man/man1/gapfield.1"

DISTRIBUTED = Makefile README.md LICENSE .ci .clang-format .clang-tidy .flake8 .gitignore \
              docs include inputs jobs postproc src tests
dist: ## pack the sources as build/gapfield-VERSION.tar.gz
	@mkdir -p $(BUILD)
	@tar --exclude=__pycache__ --exclude='.*_cache' --exclude='*.h5' --owner=0 --group=0 --sort=name \
	     --transform='s|^|gapfield-$(VERSION)/|S' -czf $(BUILD)/gapfield-$(VERSION).tar.gz $(wildcard $(DISTRIBUTED))
	@echo $(BUILD)/gapfield-$(VERSION).tar.gz

clean: ## remove all that was built
	rm -rf $(BUILD) build-native build-sanitize build-fuzz

help:
	@echo 'deps         install what is missing, or list it; other targets may follow: make deps demo'
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "%-12s %s\n", $$1, $$2}' Makefile tests/checks.mk

include tests/checks.mk

.SECONDARY:
-include $(wildcard $(BUILD)/*/*/*.d)
endif

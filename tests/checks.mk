# The Makefile's targets for tests, sanitizers, fuzzing and lint.
.PHONY: test unit-test slurm-test sanitize fuzz fuzzers lint lint-format lint-python lint-shell lint-c format

IN_WORKERS = $(shell $(PYTHON) -c 'import xdist' 2>/dev/null && echo --numprocesses $(CORES) --dist loadfile)
PYTEST = GAPFIELD=$(BUILD)/gapfield $(PYTHON) -m pytest -q

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_HELPERS) $(LIBRARY)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -lcmocka -o $@

unit-test: $(addprefix unit/,$(notdir $(UNIT_TESTS)))
unit/%: $(BUILD)/tests/unit/%
	@$(ONE_NODE) OMPI_MCA_orte_create_session_dirs=0 $< >$<.log 2>&1 || { cat $<.log; exit 1; }
	@echo "passed $*"

test: all unit-test ## run the tests; TESTS="-k resume" passes words to pytest
	$(PYTEST) $(IN_WORKERS) tests --ignore tests/slurm $(TESTS)

slurm-test: all ## run the scripts in jobs/ under a private one-node SLURM; needs root
	tests/slurm/sandbox env $(PYTEST) tests/slurm $(TESTS)

# MPI leaks, and telling its leaks from ours makes every allocation slow; so tests/test_leaks.py alone looks for them.
SANITIZERS = -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize: ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:exitcode=99 UBSAN_OPTIONS=print_stacktrace=1:exitcode=99 \
	 GAPFIELD_SANITIZED=1 $(MAKE) $(IN_PARALLEL) BUILD=build-sanitize CFLAGS='-O2 $(SANITIZERS)' test

# tests/fuzz/fuzz_NAME.c is a libFuzzer harness. Its seeds are in tests/fuzz/NAME/, its words in tests/fuzz/NAME.dict.
FUZZED = $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 600
SEEDS_study = inputs
fuzz: ## fuzz each reader for FUZZ_SECONDS (600) under the sanitizers
	@OMPI_CC=clang MPICH_CC=clang $(MAKE) $(IN_PARALLEL) BUILD=build-fuzz \
	 CFLAGS='-O1 $(SANITIZERS) -fsanitize=fuzzer-no-link' fuzzers

$(BUILD)/tests/fuzz/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(LIBRARY)
	@$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(LIBS) -o $@

fuzzers: $(FUZZED:%=fuzz/%)
fuzz/%: $(BUILD)/tests/fuzz/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	@echo "fuzzing the $* reader for $(FUZZ_SECONDS) s, into $(BUILD)/$*.log"
	@OPENBLAS_NUM_THREADS=1 $< -max_total_time=$(FUZZ_SECONDS) -max_len=8192 -timeout=20 -artifact_prefix=$(BUILD)/$*- \
	 $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) $(BUILD)/corpus/$* $(wildcard tests/fuzz/$*/ $(SEEDS_$*)) \
	 >$(BUILD)/$*.log 2>&1 || { tail -n 60 $(BUILD)/$*.log; exit 1; }
	@tail -n 1 $(BUILD)/$*.log

C_FILES = $(sort $(shell find docs include src tests -name '*.[ch]'))
SCRIPTS = .ci/run jobs/submit $(wildcard jobs/*.sh jobs/*.sbatch) tests/slurm/sandbox src/cli/gapfield-post.in

lint: ## clang-format, clang-tidy, flake8, mypy and shellcheck; FILES="src/field/*.c" picks the C files
	@$(MAKE) $(IN_PARALLEL) --keep-going --output-sync lint-format lint-python lint-shell lint-c

FILES = $(C_FILES)
lint-format:
	@clang-format --dry-run --Werror $(FILES)

format: ## lay out the C files as lint wants them
	@clang-format -i $(FILES)

lint-python:
	$(PYTHON) -m flake8 .
	cd postproc && $(PYTHON) -m mypy gapfield_post

lint-shell:
	shellcheck --external-sources $(SCRIPTS)

MPI_INCLUDES = $(patsubst -I%,-isystem %,$(shell $(CC) --showme:compile))
lint-c: $(addprefix tidy/,$(filter %.c,$(wildcard $(FILES))))
# At its default budget of paths for each function, the analyser alone would take a third of CI's time.
tidy/%:
	@clang-tidy --quiet $* -- $(LANGUAGE) $(MPI_INCLUDES) -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=50000

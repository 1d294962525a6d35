PYTHON ?= python3
VENV ?= .venv
FUZZ_SECONDS ?= 600

BIN := $(VENV)/bin
CYTHON := $(shell find popqc -name '*.pyx' -o -name '*.pxd')
SANITIZED_TESTS := $(patsubst %,tests/test_%.py,reader writer bases core passes thorough costs verify)

# The interpreter itself is not instrumented. It leaks by design, and its own allocator would
# hide overruns of small objects.
SANITIZED := ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	UBSAN_OPTIONS=print_stacktrace=1 PYTHONMALLOC=malloc

# A whole copy of the package with checked extensions, in the folder $(1).
checked_build = POPQC_CHECKED=1 $(BIN)/python setup.py -q build --build-base $(1) --build-lib $(1)/lib

.PHONY: demo test lint sanitize fuzz wheel clean

demo: $(VENV)/has-demo
	mkdir -p build
	$(BIN)/popqc run examples/multiplier.qasm -o build/multiplier.qasm

test: $(VENV)/has-test
	$(BIN)/pytest

lint: $(VENV)/has-test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(CYTHON)
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml --concise \
		--allowlist .ci/stubtest-allowlist --ignore-unused-allowlist \
		$(subst /,.,$(basename $(shell find popqc -name '*.pyi')))

# A sanitizer ends the process, so its report must not wait in pytest's capture.
sanitize: $(VENV)/has-test
	CC=gcc $(call checked_build,build/sanitize)
	$(SANITIZED) PYTHONPATH=build/sanitize/lib \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		$(BIN)/pytest --capture=sys $(SANITIZED_TESTS)

# Needs clang. An input that fails is saved in build/fuzz.
fuzz: $(VENV)/has-fuzz
	CC=clang LDSHARED="clang -shared" CFLAGS=-fsanitize=fuzzer-no-link $(call checked_build,build/fuzz)
	mkdir -p build/fuzz/corpus
	$(SANITIZED) PYTHONPATH=build/fuzz/lib \
		LD_PRELOAD="$$($(BIN)/python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so" \
		$(BIN)/python fuzz/read_write.py build/fuzz/corpus tests/cases -dict=fuzz/qasm.dict \
		-max_len=1500 -timeout=60 -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=build/fuzz/

# Builds the wheel from the sdist, and runs it in an empty environment, away from this tree.
wheel: $(BIN)/pip
	$(BIN)/pip install -q build
	rm -rf dist build/wheel
	$(BIN)/python -m build
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/pip install -q "$$(echo dist/*.whl)[tzap]"
	cd build/wheel && bin/popqc run ../../examples/multiplier.qasm --oracle native,tzap -o small.qasm

clean:
	rm -rf build dist *.egg-info $(VENV)/has-*
	find popqc -name '*.so' -delete

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# Each of these compiles the extensions in place. The checked builds also need the build tools.
$(VENV)/has-demo: INSTALL := -e .
$(VENV)/has-test: INSTALL := -e '.[test,lint]' cython 'setuptools>=77'
$(VENV)/has-fuzz: INSTALL := -e . cython 'setuptools>=77' atheris
$(VENV)/has-%: pyproject.toml setup.py $(CYTHON) | $(BIN)/pip
	@echo "Installing into $(VENV). Compiling takes a minute or two."
	$(BIN)/pip install -q $(INSTALL)
	touch $@

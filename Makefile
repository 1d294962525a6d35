PYTHON ?= python3
VENV ?= .venv
FUZZ_SECONDS ?= 600

BIN := $(VENV)/bin
CYTHON := $(shell find popqc -name '*.pyx' -o -name '*.pxd')
# The tests of compiled code, without those that spend their time in a toolkit.
SANITIZED_TESTS := $(addprefix tests/,test_core.py algebra circuit native qasm/text qasm/write \
	qasm/read/test_reader.py verify/collapse/test_passage.py verify/test_equivalence.py) \
	--ignore tests/circuit/test_library.py --ignore tests/qasm/write/test_version_3.py

# The interpreter itself is not instrumented. It leaks by design, and its own allocator would
# hide overruns of small objects.
SANITIZED := ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	UBSAN_OPTIONS=print_stacktrace=1 PYTHONMALLOC=malloc

# A whole copy of the package with checked extensions, in the folder $(1).
checked_build = POPQC_CHECKED=1 $(BIN)/python setup.py -q build --build-base $(1) --build-lib $(1)/lib

.PHONY: demo compile test vendors lowest clang aarch64 lint build/sanitize sanitize fuzz wheel clean

demo: compile $(VENV)/has-demo
	mkdir -p build
	$(BIN)/popqc run examples/multiplier.qasm -o build/multiplier.qasm

# Compiles in place, and only what has changed.
compile: $(VENV)/has-compilers
	$(BIN)/python setup.py -q build_ext --inplace

# `make test ONLY=native/passes` runs the tests of one package.
test: compile $(VENV)/has-test
	$(BIN)/pytest -n auto --dist worksteal tests/$(ONLY)

# The tests that need the vendors' SDKs, whose pins conflict with Dask's.
vendors: compile build/vendors/has-sdks
	build/vendors/bin/python -m pytest tests/vendors

build/vendors/has-sdks: pyproject.toml $(VENV)/has-test
	$(BIN)/pip install -q uv
	$(BIN)/uv venv -q --clear --python $(BIN)/python build/vendors
	$(BIN)/uv pip install -q --python build/vendors -r pyproject.toml --group vendors
	touch $@

# The tests again, in an environment with the lowest versions that pyproject.toml allows. The
# extensions are built with the newest tools, as they are for a user.
lowest: $(BIN)/pip
	$(BIN)/pip install -q uv
	rm -rf build/lowest
	$(BIN)/uv venv -q --python $(BIN)/python build/lowest
	$(BIN)/uv pip install -q --python build/lowest --resolution lowest-direct \
		-r pyproject.toml --extra test
	$(BIN)/uv pip install -q --python build/lowest --no-deps -e .
	build/lowest/bin/pytest -n auto

# The tests with extensions that Clang has built, in a copy of the tree.
clang: $(VENV)/has-test
	mkdir -p build/clang
	git ls-files | tar -cT - | tar -xC build/clang
	cd build/clang && export PATH="$(abspath $(BIN)):$$PATH" PYTHONPATH="$$PWD" \
		&& CC=clang LDSHARED="clang -shared" python setup.py -q build_ext --inplace \
		&& pytest -n auto --dist worksteal tests/$(ONLY)

# The tests on an emulated ARM machine, which takes many times as long. See the script.
aarch64: $(VENV)/has-compilers
	$(BIN)/pip install -q uv
	PATH="$(abspath $(BIN)):$$PATH" .ci/aarch64 -n auto --dist worksteal $(addprefix tests/,$(or $(ONLY),.))

lint: compile $(VENV)/has-test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	@PATH="$(abspath $(BIN)):$$PATH" cython-lint $(CYTHON)
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml --concise \
		--allowlist .ci/stubtest-allowlist --ignore-unused-allowlist \
		$(subst /,.,$(basename $(shell find popqc -name '*.pyi')))

build/sanitize: $(VENV)/has-compilers
	CC=gcc $(call checked_build,$@)

# A sanitizer ends the process, so its report must not wait in pytest's capture.
sanitize: build/sanitize $(VENV)/has-test
	$(SANITIZED) PYTHONPATH=build/sanitize/lib \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		$(BIN)/pytest --capture=sys $(SANITIZED_TESTS)

# Needs clang. An input that fails is saved in build/fuzz.
fuzz: $(VENV)/has-fuzz
	CC=clang LDSHARED="clang -shared" CFLAGS=-fsanitize=fuzzer-no-link $(call checked_build,build/fuzz)
	mkdir -p build/fuzz/corpus
	$(SANITIZED) PYTHONPATH=build/fuzz/lib \
		LD_PRELOAD="$$($(BIN)/python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so" \
		$(BIN)/python fuzz/read_write.py build/fuzz/corpus tests/cases tests/programs \
		-dict=fuzz/qasm.dict -max_len=1500 -timeout=60 -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=build/fuzz/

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

$(VENV)/has-compilers: | $(BIN)/pip
	@echo "Installing into $(VENV). Compiling takes a few minutes."
	$(BIN)/pip install -q 'cython>=3.1' 'setuptools>=77' 'numpy>=2'
	touch $@

$(VENV)/has-demo: INSTALL := -e .
$(VENV)/has-test: INSTALL := -e '.[test,lint]'
$(VENV)/has-fuzz: INSTALL := -e . atheris
$(addprefix $(VENV)/has-,demo test fuzz): pyproject.toml setup.py $(VENV)/has-compilers
	POPQC_UNCOMPILED=1 $(BIN)/pip install -q --no-build-isolation $(INSTALL)
	touch $@

"""The command line. stdout carries only data; everything else goes to stderr."""

import gc
import os
import sys
from importlib import import_module

_BLAS_THREADS = "OPENBLAS_NUM_THREADS"


def main() -> None:
    try:
        # Importing makes many objects and no garbage, so collections would only cost time.
        gc.disable()
        _import_numpy_without_threads()
        from popqc.cli.commands import run_app

        gc.freeze()
        gc.enable()
        run_app()
    except KeyboardInterrupt:
        sys.exit(130)


def _import_numpy_without_threads() -> None:
    """popqc does no linear algebra, and OpenBLAS would start a spinning thread on every core."""
    if _BLAS_THREADS not in os.environ:
        os.environ[_BLAS_THREADS] = "1"
        import_module("numpy")
        del os.environ[_BLAS_THREADS]

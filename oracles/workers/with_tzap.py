"""tzap, on one thread for each worker."""

from __future__ import annotations

import tzap

VERSION = tzap.__version__


def optimize(text: str, options: dict[str, str]) -> str:
    return str(tzap.optimize_qasm(text, level=options["level"]).qasm)

"""pyvoqc takes only file names. On bad input it ends the process, which is then replaced."""

from __future__ import annotations

import tempfile
from pathlib import Path

from pyvoqc.voqc import VOQCCircuit, get_library_handle

_LIBRARY = get_library_handle()


def optimize(text: str, options: dict[str, str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.qasm"), Path(folder, "out.qasm")
        source.write_text(text)
        VOQCCircuit(_LIBRARY, str(source)).optimize_nam().write(str(target))
        return target.read_text()

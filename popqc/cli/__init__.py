"""The command line. stdout carries only data; everything else goes to stderr."""

import os
import sys

from popqc.cli.commands import app
from popqc.cli.streams import Exit, tell
from popqc.errors import OracleError, PopqcError, QasmError, printable


def main() -> None:
    try:
        app(prog_name="popqc")
    except QasmError as error:
        _fail(str(error), Exit.USAGE)
    except PopqcError as error:
        _fail(f"popqc: {error}", Exit.ORACLE if isinstance(error, OracleError) else Exit.USAGE)
    except MemoryError:
        _fail("popqc: the circuit does not fit in the memory that is available", Exit.USAGE)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        _fail(printable(f"popqc: {place}{error.strerror or error}"), Exit.USAGE)


def _fail(message: str, status: Exit) -> None:
    tell(message)
    sys.exit(status)

"""The commands and their arguments."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from popqc._version import __version__
from popqc.cli.session import Session
from popqc.cli.streams import Exit, read_circuit, tell, to_stdout
from popqc.cli.summary import stats_rows, table
from popqc.errors import OptionError, OracleError, PopqcError, QasmError, printable
from popqc.options import DEFAULT_TOLERANCE, Options

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

File = Annotated[
    str, Argument(metavar="FILE", help="OpenQASM 2 or 3, plain, gzip or xz. '-' reads stdin.")
]
OracleOptions = Annotated[
    list[str] | None, Option(metavar="KEY=VALUE", help="An option for an outside oracle.")
]


def run_app() -> None:
    """Turn each fault that is not popqc's own into a message and an exit status."""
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


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"popqc {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A parallel optimizer for large quantum circuits."""


@app.command()
def run(
    file: File,
    output: Annotated[
        Path | None,
        Option(
            "-o", "--output", metavar="OUT", help="Write here, not to stdout. .gz and .xz compress."
        ),
    ] = None,
    oracle: Annotated[
        str | None,
        Option(metavar="NAME,...", help="Each runs to convergence in turn. [default: native]"),
    ] = None,
    level: Annotated[
        int, Option("-O", "--level", metavar="1|2|3", help="The effort of the oracle native.")
    ] = 2,
    omega: Annotated[
        int | None, Option(metavar="N", help="The segment length. [default: the oracle's]")
    ] = None,
    jobs: Annotated[
        int | None,
        Option("-j", "--jobs", metavar="N", help="Oracle calls at a time. [default: the cores]"),
    ] = None,
    tolerance: Annotated[
        float, Option(metavar="RAD", help="The most that one step may move an angle.")
    ] = DEFAULT_TOLERANCE,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Then stop, and write the best circuit so far.")
    ] = None,
    basis: Annotated[
        str, Option(metavar="NAME", help="auto, nam, clifford+t, ibm, ibm-cz or u3.")
    ] = "auto",
    keep: Annotated[
        list[str] | None, Option(metavar="GATE,...", help="Pass these gates through unlowered.")
    ] = None,
    keep_connectivity: Annotated[
        bool, Option("--keep-connectivity", help="Couple only the directed pairs that FILE does.")
    ] = False,
    qasm: Annotated[
        int | None,
        Option(metavar="2|3", min=2, max=3, help="The version to write. [default: that of FILE]"),
    ] = None,
    verify: Annotated[
        str, Option(metavar="MODE", help="How answers are checked: auto, strict or off.")
    ] = "auto",
    oracle_command: Annotated[
        str | None,
        Option(metavar="COMMAND", help="Any program, with {input} and {output} or as a filter."),
    ] = None,
    oracle_option: OracleOptions = None,
    oracle_timeout: Annotated[
        float | None, Option(metavar="S", help="Give up on a call to an outside oracle after this.")
    ] = None,
    cache: Annotated[
        Path | None, Option(metavar="FILE", help="Keep outside oracles' answers in this file.")
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.json", help="Write the figures and the rounds here.")
    ] = None,
    quiet: Annotated[bool, Option("-q", "--quiet", help="No dashboard and no summary.")] = False,
) -> None:
    """Optimize a circuit."""
    options = Options.parse(
        oracle,
        jobs=jobs,
        omega=omega,
        level=level,
        tolerance=tolerance,
        time_limit=time_limit,
        basis=basis,
        keep=",".join(keep or ()),
        keep_connectivity=keep_connectivity,
        verify=verify,
        oracle_command=oracle_command,
        oracle_options=dict(map(_key_and_value, oracle_option or ())),
        oracle_timeout=oracle_timeout,
        cache=cache,
    )
    output = None if output == Path("-") else output
    raise typer.Exit(Session(file, output, report, qasm, quiet, options).execute())


def _key_and_value(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key and equals):
        raise OptionError(f"an oracle option is written KEY=VALUE, not {text!r}")
    return key, value


@app.command()
def oracles(oracle_option: OracleOptions = None) -> None:
    """List the oracles, whether each is found and works, and where to get it."""
    from popqc.cli.inventory import take_inventory

    lines = take_inventory(dict(map(_key_and_value, oracle_option or ())))
    with to_stdout():
        print(*lines, sep="\n")


@app.command()
def stats(
    file: File,
    as_json: Annotated[bool, Option("--json", help="Print JSON, for other programs.")] = False,
) -> None:
    """Count the gates of a circuit, as it is written and once lowered."""
    program = read_circuit(file)._program
    columns = {"read": program.stats, "lowered": program.stats_if_lowered(program.standard_gates)}
    with to_stdout():
        if as_json:
            import json

            counts = {**program.stats._asdict(), "lowered": columns["lowered"]._asdict()}
            json.dump({"qubits": program.qubits, **counts}, sys.stdout, indent=2)
            print()
            return
        heading, *rows = stats_rows(columns)
        rows.insert(0, ["qubits", *[f"{program.qubits:,}"] * 2])
        same = columns["read"] == columns["lowered"]
        print(*table([row[:2] for row in rows] if same else [heading, *rows]), sep="\n")

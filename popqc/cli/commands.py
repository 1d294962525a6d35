"""The commands. Each imports only what it needs."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from popqc._version import __version__
from popqc.cli import arguments as a
from popqc.cli.session import Session
from popqc.cli.streams import Exit, read_circuit, tell, to_stdout
from popqc.cli.summary import describe
from popqc.errors import OptionError, OracleError, PopqcError, QasmError, printable
from popqc.options import DEFAULT_TOLERANCE, Options

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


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


def _print(lines: list[str]) -> None:
    with to_stdout():
        sys.stdout.writelines(f"{line}\n" for line in lines)


def _print_version(wanted: bool) -> None:
    if wanted:
        _print([f"popqc {__version__}"])
        raise typer.Exit


def _options(context: typer.Context, *others: str) -> Options:
    """All parameters of a command but its file and the `others` are options of the run."""
    given: dict[str, Any] = {k: v for k, v in context.params.items() if k not in ("file", *others)}
    given["keep"] = ",".join(given["keep"] or ())
    given["oracle_options"] = a.as_mapping(given.pop("oracle_option"))
    return Options.parse(**given)


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A parallel optimizer for large quantum circuits."""


@app.command()
def run(
    context: typer.Context,
    file: a.File,
    output: a.Output = None,
    oracle: a.Oracle = None,
    level: a.Level = 2,
    omega: a.Omega = None,
    jobs: a.Jobs = None,
    cost: a.Cost = "gates",
    order: a.Order = "input",
    strict: a.Strict = False,
    tolerance: a.Tolerance = DEFAULT_TOLERANCE,
    time_limit: a.TimeLimit = None,
    basis: a.Basis = "auto",
    keep: a.Keep = None,
    keep_connectivity: a.KeepConnectivity = False,
    qasm: a.Qasm = None,
    verify: a.Verify = "auto",
    oracle_command: a.OracleCommand = None,
    oracle_option: a.OracleOptions = None,
    oracle_timeout: a.OracleTimeout = None,
    cache: a.Cache = None,
    cluster: a.Cluster = None,
    report: a.Report = None,
    quiet: a.Quiet = False,
) -> None:
    """Optimize a circuit."""
    options = _options(context, "output", "qasm", "report", "quiet")
    output = None if output == Path("-") else output
    raise typer.Exit(Session(file, output, report, qasm, quiet, options).execute())


@app.command()
def stats(file: a.File, as_json: a.AsJson = False) -> None:
    """Count the gates of a circuit, as it is written and once lowered."""
    _print(describe(read_circuit(file)._program, as_json))


@app.command()
def check(
    context: typer.Context,
    file: a.File,
    oracle: a.Oracle = None,
    level: a.Level = 2,
    omega: a.Omega = None,
    stride: a.Stride = 1,
    jobs: a.Jobs = None,
    cost: a.Cost = "gates",
    tolerance: a.Tolerance = DEFAULT_TOLERANCE,
    keep: a.Keep = None,
    keep_connectivity: a.KeepConnectivity = False,
    verify: a.Verify = "auto",
    oracle_command: a.OracleCommand = None,
    oracle_option: a.OracleOptions = None,
    oracle_timeout: a.OracleTimeout = None,
    cache: a.Cache = None,
    cluster: a.Cluster = None,
) -> None:
    """List the segments that an oracle can still improve. Exit with 1 if there are any."""
    from popqc.cli.evidence import check_optimality

    raise typer.Exit(check_optimality(file, _options(context, "stride"), stride))


@app.command()
def verify(
    first: a.First,
    second: a.Second,
    tolerance: a.Tolerance = DEFAULT_TOLERANCE,
    time_limit: a.Patience = 60,
) -> None:
    """Compare two programs. Exit with 0 if equal, 1 if different, 3 if it could not tell."""
    from popqc.cli.evidence import verify_equality

    if first == second == "-":
        raise OptionError("only one of the two programs can come from stdin")
    Options.parse(tolerance=tolerance, time_limit=time_limit)
    raise typer.Exit(verify_equality(first, second, tolerance, time_limit))


@app.command()
def plot(reports: a.Reports, output: a.Figure) -> None:
    """Draw fingers and gates per round, and where the time went."""
    from popqc.cli import plots

    plots.plot(reports, output)


@app.command()
def oracles(oracle_option: a.OracleOptions = None) -> None:
    """List the oracles, whether each is found and works, and where to get it."""
    from popqc.cli.inventory import take_inventory

    _print(take_inventory(a.as_mapping(oracle_option)))

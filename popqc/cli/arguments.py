"""The arguments of the commands, each declared once."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from popqc.errors import OptionError

_FORMATS = "OpenQASM 2 or 3, plain, gzip or xz. '-' reads stdin."

File = Annotated[str, Argument(metavar="FILE", help=_FORMATS)]
First = Annotated[str, Argument(metavar="A", help=_FORMATS)]
Second = Annotated[str, Argument(metavar="B", help="Likewise.")]
Reports = Annotated[list[Path], Argument(metavar="REPORT.json...", help="From `run --report`.")]

Output = Annotated[
    Path | None,
    Option("-o", "--output", metavar="OUT", help="Not to stdout but here. .gz and .xz compress."),
]
Figure = Annotated[Path, Option("-o", "--output", metavar="FIGURE", help="A .png, .svg or .pdf.")]
Report = Annotated[
    Path | None, Option(metavar="FILE.json", help="Write the figures and the rounds here.")
]
Qasm = Annotated[
    int | None,
    Option(metavar="2|3", min=2, max=3, help="The version to write. [default: that of FILE]"),
]
Quiet = Annotated[bool, Option("-q", "--quiet", help="No dashboard and no summary.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON, for other programs.")]

Oracle = Annotated[
    str | None,
    Option(metavar="NAME,...", help="Each runs to convergence in turn. [default: native]"),
]
Level = Annotated[int, Option("-O", "--level", metavar="1|2|3", help="The effort of native.")]
Omega = Annotated[
    str | None, Option(metavar="N|auto", help="The segment length. [default: the oracle's]")
]
Jobs = Annotated[
    int | None,
    Option("-j", "--jobs", metavar="N", help="Oracle calls at a time. [default: all cores]"),
]
Cost = Annotated[
    str, Option("--cost", metavar="COST", help="gates, cx, t, depth, mixed, or as '3*cx+gates'.")
]
Order = Annotated[
    str, Option("--order", metavar="ORDER", help="How gates start: input, left or right.")
]
Strict = Annotated[bool, Option("--strict", help="At the end, try every segment until none gains.")]
Stride = Annotated[int, Option(metavar="K", min=1, help="Try only every K-th segment.")]
Tolerance = Annotated[
    float, Option(metavar="RAD", help="The most that one step may move an angle.")
]
TimeLimit = Annotated[
    float | None, Option(metavar="S", help="Then stop, and write the best circuit so far.")
]
Patience = Annotated[float, Option(metavar="S", help="Then the verdict is 'could not tell'.")]

Basis = Annotated[str, Option(metavar="NAME", help="auto, nam, clifford+t, ibm, ibm-cz or u3.")]
Keep = Annotated[
    list[str] | None, Option(metavar="GATE,...", help="Pass these gates through unlowered.")
]
KeepConnectivity = Annotated[
    bool, Option("--keep-connectivity", help="Couple only the directed pairs that FILE does.")
]

Verify = Annotated[
    str, Option(metavar="MODE", help="How answers are checked: auto, strict or off.")
]
OracleCommand = Annotated[
    str | None,
    Option(metavar="COMMAND", help="Any program, with {input} and {output} or as a filter."),
]
OracleOptions = Annotated[
    list[str] | None, Option(metavar="KEY=VALUE", help="An option for an outside oracle.")
]
OracleTimeout = Annotated[
    float | None, Option(metavar="S", help="Then a call to an outside oracle has failed.")
]
Cache = Annotated[
    Path | None, Option(metavar="FILE", help="Keep outside oracles' answers in this file.")
]
Cluster = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run the oracles on this Dask cluster, or 'local'.")
]


def as_mapping(assignments: list[str] | None) -> dict[str, str]:
    for text in assignments or ():
        if text.find("=") < 1:
            raise OptionError(f"an oracle option is written KEY=VALUE, not {text!r}")
    return dict(text.split("=", 1) for text in assignments or ())

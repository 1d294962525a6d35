"""`popqc check` and `popqc verify`: what a user can find out about a result."""

import asyncio
import signal

from popqc.bases import BASES
from popqc.cli.streams import read_circuit, tell, to_stdout
from popqc.engine.cost import Cost
from popqc.errors import OptionError, OracleError
from popqc.options import Options
from popqc.run import Improvable, Run
from popqc.verify.equivalence import Verdict
from popqc.verify.timed import verdict_within

_STATUS = {Verdict.EQUAL: 0, Verdict.DIFFERENT: 1, Verdict.UNDECIDED: 3}


def check_optimality(file: str, options: Options, stride: int) -> int:
    if len(options.oracles) > 1:
        raise OptionError("segments are checked against one oracle at a time")
    program = read_circuit(file, options.keep, options.jobs)._program
    run = Run(program, options, lambda warning: tell(f"popqc: warning: {warning}"))
    # Ending as on Ctrl-C stops the oracle's processes and removes their files.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    found = asyncio.run(run.check(stride))
    unit = "layers" if Cost.parse(options.cost).depth else "gates"
    with to_stdout():
        for segment in found:
            print(_line(segment, unit))
    tried = sum(record.selected for record in run.progress.rounds)
    tell(f"{len(found):,} of {tried:,} segments can be improved.")
    if found and not program.standard_gates <= {*BASES["nam"], *options.keep}:
        tell("The file was lowered first. To check a result, write it with --basis nam.")
    if run.answers.lost_windows and not found:
        raise OracleError(f"{run.answers.lost_windows:,} segments got no usable answer")
    return 1 if found else 0


def _line(segment: Improvable, unit: str) -> str:
    start, length, cost, better = segment
    return f"{unit} {start + 1}-{start + length}: cost {cost:.12g} -> {better:.12g}"


def verify_equality(first: str, second: str, tolerance: float, seconds: float) -> int:
    programs = read_circuit(first)._program, read_circuit(second)._program
    finding = verdict_within(*programs, tolerance, seconds)
    with to_stdout():
        print(f"{finding.verdict.value} ({finding.method})")
    return _STATUS[finding.verdict]

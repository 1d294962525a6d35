"""`popqc run` after its arguments are parsed: read, optimize under a display, write."""

import asyncio
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from popqc.cli.streams import Exit, check_writable, on_terminal, read_circuit, tell, to_stdout
from popqc.cli.summary import summarize
from popqc.errors import OptionError
from popqc.files import dump, replacing
from popqc.options import Options
from popqc.qasm.versions import check_expressible
from popqc.report import Result
from popqc.run import Run

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Session(NamedTuple):
    file: str
    output: Path | None
    report: Path | None
    qasm: int | None
    quiet: bool
    options: Options

    def execute(self) -> int:
        """Return the exit status."""
        self._check_paths()
        with ExitStack() as display:
            run = self._start(display)
            with asyncio.Runner() as runner, _catching_signals(runner, run.interrupt) as caught:
                result = runner.run(run.execute())
                display.close()
                self._write(result)
        if not self.quiet:
            tell("\n".join(summarize(result.report)))
        elif not result.report.converged:
            tell(f"popqc: not converged ({result.report.status})")
        if run.failure:
            raise run.failure
        return 128 + caught[0] if caught else Exit.DONE

    def _check_paths(self) -> None:
        for path in filter(None, (self.output, self.report)):
            check_writable(path)
        circuits = [Path(self.file) if self.file != "-" else None, self.output]
        taken = {os.path.realpath(path) for path in circuits if path}
        for name, other in (("report", self.report), ("cache", self.options.cache)):
            if other and not Path(other).is_char_device():
                if os.path.realpath(other) in taken:
                    raise OptionError(f"the {name} needs a file of its own")
                taken.add(os.path.realpath(other))

    def _start(self, display: ExitStack) -> Run:
        """Read the input, and have the dashboard up until `display` is closed."""
        typing = self.file == "-" and sys.stdin and sys.stdin.isatty()
        dashboard = None
        if on_terminal() and not self.quiet and not typing:
            from popqc.cli.dashboard import Dashboard

            dashboard = Dashboard("<stdin>" if self.file == "-" else self.file)
            # The command that feeds a pipe may still be drawing on this terminal.
            if self.file != "-":
                display.enter_context(dashboard.shown())
        program = read_circuit(self.file, self.options.keep, self.options.jobs)._program
        run = Run(program, self.options, lambda warning: tell(f"popqc: warning: {warning}"))
        run.written_version = self.qasm or program.version
        check_expressible(program, run.written_version)
        if dashboard:
            dashboard.progress, dashboard.gates_before = run.progress, program.count_gates()
            if self.file == "-":
                display.enter_context(dashboard.shown())
        return run

    def _write(self, result: Result) -> None:
        if self.output:
            dump(result.circuit, self.output, qasm=self.qasm, jobs=self.options.jobs)
        else:
            with to_stdout():
                dump(result.circuit, sys.stdout.buffer, qasm=self.qasm, jobs=self.options.jobs)
        if self.report:
            import json

            with replacing(self.report) as stream:
                stream.write(json.dumps(result.report.to_dict(), indent=2).encode() + b"\n")


@contextmanager
def _catching_signals(runner: asyncio.Runner, stop: Callable[[], None]) -> Iterator[list[int]]:
    """A first signal stops the rounds, so that the best circuit is written. A second one aborts."""
    loop = runner.get_loop()
    caught: list[int] = []

    def handle(number: int, _: object) -> None:
        caught.append(number)
        if len(caught) == 1:
            loop.call_soon_threadsafe(stop)
        elif not loop.is_running():
            raise KeyboardInterrupt

    # An ignored signal stays ignored, as under nohup.
    heeded = [number for number in _STOP_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    previous = {number: signal.signal(number, handle) for number in heeded}
    try:
        yield caught
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

"""`popqc run` after its arguments are parsed: read, optimize under a display, write."""

import asyncio
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from popqc.cli.streams import (
    Exit,
    check_writable,
    on_terminal,
    read_program,
    size_of_regular,
    tell,
    to_stdout,
    warn,
)
from popqc.cli.summary import summarize
from popqc.engine.progress import Progress
from popqc.errors import OptionError
from popqc.files import write_chunks
from popqc.options import Options
from popqc.pipeline.whole import Optimization
from popqc.qasm.versions import written_as
from popqc.qasm.write import writer
from popqc.report import Result
from popqc.support.output import is_replaced, replacing

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class RunCommand(NamedTuple):
    file: str
    output: Path | None
    report: Path | None
    qasm: int | None
    dialect: str | None
    quiet: bool
    options: Options

    def execute(self) -> int:
        """Return the exit status."""
        self._check_paths()
        with ExitStack() as display:
            run = self._start(display)
            with asyncio.Runner() as runner, _catching_signals(runner, run.interrupt) as caught:
                result = runner.run(run.execute())
                if not self._goes_to_a_file():
                    display.close()
                self._write(result, run.progress)
                display.close()
                self._write_report(result)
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
        for name, other in (("report", self.report), ("cache", self.options.cache_path)):
            if other and not Path(other).is_char_device():
                if os.path.realpath(other) in taken:
                    raise OptionError(f"the {name} needs a file of its own")
                taken.add(os.path.realpath(other))

    def _start(self, display: ExitStack) -> Optimization:
        """Read the input, and have the dashboard up until `display` is closed."""
        options, progress = self.options, Progress(activity="reading")
        show = cache(lambda: self._show_dashboard(display, progress))

        def advance(done: int, total: int) -> None:
            progress.advance(done, total)
            show()  # Not before: the command that feeds a pipe may still be drawing.

        native = options.named_basis.gates if options.named_basis else ()
        program = read_program(self.file, options.kept, options.threads, advance, native)
        version, dialect = written_as(program, self.qasm, self.dialect)
        run = Optimization(program, options, warn, owns_input=True, progress=progress)
        run.in_full, run.dialect = dialect.in_full(version), dialect
        return run

    def _show_dashboard(self, display: ExitStack, progress: Progress) -> None:
        typing = self.file == "-" and sys.stdin and sys.stdin.isatty()
        if on_terminal() and not self.quiet and not typing:
            from popqc.cli.dashboard import Dashboard

            title = "<stdin>" if self.file == "-" else self.file
            display.enter_context(Dashboard(title, progress).shown())

    def _goes_to_a_file(self) -> bool:
        """Anything else may end up on the terminal that the dashboard is drawn on."""
        return is_replaced(self.output) if self.output else size_of_regular(sys.stdout) is not None

    def _write(self, result: Result, progress: Progress) -> None:
        jobs = self.options.threads
        progress.begin("writing")
        chunks = writer.write(
            result.circuit._program, self.qasm, jobs, progress.advance, self.dialect
        )
        if self.output:
            write_chunks(chunks, self.output, jobs)
        else:
            with to_stdout():
                write_chunks(chunks, sys.stdout.buffer, jobs)

    def _write_report(self, result: Result) -> None:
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

"""The way of a program into the basic gates, and back out into the output basis."""

from concurrent.futures import ThreadPoolExecutor

from popqc import bases
from popqc.circuit import library
from popqc.circuit._pairs import coupled_pairs
from popqc.circuit.lowering import lower
from popqc.circuit.program import Program, Stats
from popqc.engine.cost import Cost
from popqc.engine.orders import justified
from popqc.errors import OptionError
from popqc.options import Options
from popqc.records import to_units


class Translation:
    def __init__(self, program: Program, options: Options) -> None:
        _check_kept(program, options)
        self._input = self._unoptimized = program
        self._options, self._tolerance = options, to_units(options.tolerance)
        self._lowered_gates = program.standard_gates - set(options.keep)
        self.basis = bases.choose(self._lowered_gates) if options.basis == "auto" else options.basis
        self.pairs = coupled_pairs(program.gates) if options.keep_connectivity else None
        self.moved = 0
        """How far angles have moved so far."""
        if options.basis != "auto":
            self._unoptimized = bases.spell_conditioned(
                program, self.basis, options.keep, self._tolerance, self.pairs
            )

    def lower(self, *, cancel_basic: bool) -> Program:
        with ThreadPoolExecutor(1) as beside:
            # Lowering is serial, so with a second job the input is counted meanwhile.
            if self._options.jobs > 1:
                beside.submit(lambda: self._input.stats)
            lowered, self.moved = self._lower(cancel_basic)
        bases.check_angles(lowered.gates, self.basis)
        return lowered.with_gates(justified(lowered.gates, self._options.order))

    def spell(self, optimized: Program) -> Program:
        """Less work can give the cheaper result: rounds see only basic gates, and only windows."""
        cost = Cost.parse(self._options.cost)
        candidates = [self._spell(optimized)]
        if self.basis != "nam" or cost.depth:
            candidates.append(self._spell(self._lower(cancel_basic=True)[0]))
        if self._input_is_in_basis():
            candidates.append((self._unoptimized, 0))
        spelled, moved = min(candidates, key=lambda candidate: cost.of(candidate[0].stats))
        self.moved += moved
        return spelled

    def lowered_stats(self) -> Stats | None:
        if self._input_is_in_basis():
            return None
        return self._input.stats_if_lowered(self._lowered_gates)

    def _input_is_in_basis(self) -> bool:
        return self._lowered_gates <= bases.BASES[self.basis]

    def _lower(self, cancel_basic: bool) -> tuple[Program, int]:
        return lower(
            self._unoptimized,
            keep=self._options.keep,
            cancel_basic=cancel_basic,
            tolerance=self._tolerance,
            pairs=self.pairs,
        )

    def _spell(self, lowered: Program) -> tuple[Program, int]:
        return bases.spell(lowered, self.basis, self._tolerance, self._options.jobs)


def _check_kept(program: Program, options: Options) -> None:
    known = {*library.NUMBERS, *(gate.name for gate in program.declarations)}
    if unknown := sorted(set(options.keep) - known):
        raise OptionError(
            f"cannot keep {unknown[0]!r}: it is not a standard gate, "
            "and no definition of it was kept when the program was read"
        )

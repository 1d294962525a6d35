"""The way of a program into the basic gates, and back out into the output basis."""

from collections.abc import Iterator

from popqc.circuit import bases, library
from popqc.circuit._connectivity import coupled_pairs
from popqc.circuit.lowering.program import Lowering, compacted, lower
from popqc.circuit.program import Program
from popqc.engine.orders import justified
from popqc.errors import OptionError
from popqc.options import Options
from popqc.pipeline import to_basis
from popqc.pipeline.conditioned import tolerance_in_blocks, translate_conditioned
from popqc.support.angles import to_units


class Translation:
    def __init__(self, program: Program, options: Options) -> None:
        _check_kept(program, options)
        self._unoptimized, self.jobs = program, options.threads
        self.before = program.stats_if_lowered((), self.jobs)
        self._options, self._tolerance = options, to_units(options.tolerance)
        self._lowered_gates = program.standard_gates - set(options.kept)
        keep_connectivity = options.keep_connectivity
        if keep_connectivity is None:
            keep_connectivity = program.is_on_hardware
        self.basis = options.named_basis or bases.choose(
            self._lowered_gates, program.gates, is_placed=keep_connectivity
        )
        self.pairs = coupled_pairs(program.gates) if keep_connectivity else None
        self.moved = 0
        """How far angles have moved on the way in."""
        if options.named_basis:
            tolerance = to_units(tolerance_in_blocks(program, options))
            self._unoptimized, self.moved = translate_conditioned(
                program, self.basis, options.kept, tolerance, self.pairs, self.jobs
            )
        self._is_in_basis = self.basis.holds(self._lowered_gates, self._unoptimized.gates)
        self.lowered_stats = None
        """Those of the input, gate by gate in the basic ones, unless it is in the basis."""
        if not self._is_in_basis:
            self.lowered_stats = program.stats_if_lowered(self._lowered_gates, self.jobs)

    def lower(self, *, cancel_basic: bool, in_place: bool = False) -> Program:
        """The result may hold tombstones. With `in_place`, the input is lost."""
        options = self._options
        lowering = Lowering(options.kept, cancel_basic, self._tolerance, self.pairs)
        lowered, moved = lowering.sparsely(self._unoptimized, self.jobs, in_place=in_place)
        if in_place:
            del self._unoptimized
        self.moved += moved
        bases.check_angles(lowered.gates, self.basis)
        if options.order in ("left", "right") or options.omega == "auto":
            return lowered.with_gates(justified(compacted(lowered).gates, options.order))
        return lowered

    def lower_again(self) -> Program:
        """For a comparison with the result, once the engine has taken over the first copy."""
        lowering = Lowering(self._options.kept, True, self._tolerance, self.pairs)
        return compacted(lowering.sparsely(self._unoptimized, self.jobs, in_place=False)[0])

    def to_basis(self, lowered: Program) -> Iterator[tuple[Program, int]]:
        """Yield the program in the basis by each method, and how far angles moved."""
        return to_basis.translations(lowered, self.basis, self._tolerance, self.jobs)

    @property
    def input_in_basis(self) -> Program | None:
        """None if it has other gates."""
        return self._unoptimized if self._is_in_basis else None

    def as_spelled(self) -> Iterator[tuple[Program, int]]:
        """Yield an input that is in the basis, and the same without its adjacent inverse pairs.

        Lowering loses how the input spelled its gates, which translation may not regain.
        """
        if self.input_in_basis is None:
            return
        yield self._unoptimized, 0
        if self.basis.is_machine:
            keep = {*self._options.kept, *self._lowered_gates - bases.NAM.gates}
            cancelled, moved = lower(self._unoptimized, keep=keep, cancel_basic=True)
            if self.basis.holds(self._lowered_gates, cancelled.gates):
                yield cancelled, moved


def _check_kept(program: Program, options: Options) -> None:
    known = {*library.NUMBERS, *(gate.name for gate in program.declarations)}
    if unknown := sorted(set(options.kept) - known):
        raise OptionError(
            f"cannot keep {unknown[0]!r}: it is not a standard gate, "
            "and no definition of it was kept when the program was read"
        )

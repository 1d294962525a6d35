"""The bodies of Qiskit's control flow, each optimized as a circuit of its own."""

from collections.abc import Awaitable, Callable, Sized
from dataclasses import replace

from qiskit.circuit import CircuitInstruction, ForLoopOp, QuantumCircuit, WhileLoopOp

from popqc.circuit.bases import StrayAngleError, stray_angle_in_a_loop
from popqc.report import Report, Result


def has_bodies(instruction: CircuitInstruction) -> bool:
    """That of a box with an annotation does not count, since that may demand its very gates."""
    return instruction.is_control_flow() and not getattr(instruction.operation, "annotations", None)


async def optimize_bodies(
    circuit: QuantumCircuit,
    optimize: Callable[[QuantumCircuit, float | None], Awaitable[Result[QuantumCircuit]]],
    epsilon: float | None,
    *,
    translate: bool,
) -> float:
    """In place. Unless it is to be translated, a body that would grow stays as it is.

    Each instruction may add `epsilon` to the error, over all its turns. Returns what they all add.
    """

    async def improved(body: QuantumCircuit, turns: int | None) -> tuple[QuantumCircuit, float]:
        try:
            result = await optimize(body, epsilon / turns if epsilon and turns else None)
        except StrayAngleError:
            if epsilon:
                raise stray_angle_in_a_loop() from None
            raise
        before, after = result.report.before, result.report.after
        if translate or (after.gates <= before.gates and after.cx <= before.cx):
            return result.circuit, (turns or 0) * (result.report.error or 0)
        return body, 0

    error = 0.0
    for place, instruction in enumerate(circuit.data):
        if has_bodies(instruction):
            flow = instruction.operation
            found = [await improved(body, _most_turns(flow)) for body in flow.blocks]
            operation = flow.replace_blocks([body for body, _ in found])
            circuit.data[place] = instruction.replace(operation=operation)
            error += max((added for _, added in found), default=0)
    return error


def with_those_of_bodies(own: Report, of_bodies: list[Report]) -> Report:
    """The counts are left to `QiskitConversion.complete`, as not every body is replaced."""
    reports = [own, *of_bodies]
    is_in_basis = not any(report.lowered for report in of_bodies)
    return replace(
        own,
        status=next((report.status for report in reports if not report.converged), own.status),
        global_phase=None if any(r.global_phase is None for r in reports) else own.global_phase,
        lowered=own.lowered or (None if is_in_basis else own.before),
        angles_moved=sum(report.angles_moved for report in reports),
        free_phase_dropped=any(report.free_phase_dropped for report in reports),
        new_pairs=max(report.new_pairs for report in reports),
        seconds=sum(report.seconds for report in reports),
        warnings=tuple(dict.fromkeys(warning for r in reports for warning in r.warnings)),
    )


def _most_turns(flow: object) -> int | None:
    """None if that is not known."""
    if isinstance(flow, ForLoopOp) and isinstance(flow.params[0], Sized):
        return max(len(flow.params[0]), 1)
    return None if isinstance(flow, ForLoopOp | WhileLoopOp) else 1

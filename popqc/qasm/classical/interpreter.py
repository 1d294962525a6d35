"""Carries out statements: a partial evaluator, whose output is plain or is handed on as text."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from openqasm3 import ast

from popqc.circuit.operations import Role
from popqc.qasm.classical.attempts import Attempts
from popqc.qasm.classical.batches import Batch
from popqc.qasm.classical.declarations import Declarations
from popqc.qasm.classical.effects import name_of
from popqc.qasm.classical.expressions import Evaluator
from popqc.qasm.classical.flow import Flow, Jump, NotKnown, Target
from popqc.qasm.classical.memory import Meaning, Memory, ReadOnly
from popqc.qasm.classical.operators.spelling import as_operands
from popqc.qasm.classical.output import Output
from popqc.qasm.classical.quantum import Quantum
from popqc.qasm.classical.syntax import Fault, names_in, nodes_in, parse
from popqc.qasm.classical.values import Known, Type, Unknown, Value, Variable, Wires

MOST_STEPS = 1_000_000
"""Statements, turns of loops and calls that come out, in a whole program."""
CALLS_PER_STEP = 16
"""Of those that need no evaluation."""
DEEPEST_CALLS = 40
_SIMPLE = (
    ast.QuantumGate,
    ast.QuantumReset,
    ast.QuantumMeasurementStatement,
    ast.QuantumBarrier,
    ast.DelayInstruction,
)


@dataclass
class _Call:
    target: Target
    result: Variable | None
    into: Wires | None
    """The bits that the caller assigns the result to, which a final measurement can go to."""
    is_stored: bool
    """The caller assigns the result at once, so a variable's need not be copied first."""


class Interpreter:
    def __init__(self, output: Output) -> None:
        self._output, self._memory = output, Memory(output, self._spend)
        self._attempts = Attempts(output, self._memory)
        self._evaluator = Evaluator(self._memory, self._inline, output)
        self._quantum = Quantum(output, self._memory, self._evaluator, self._spend)
        self._flow = Flow(
            output, self._memory, self._evaluator, self._attempts, self._run, self._spend
        )
        self._steps_left, self._calls = MOST_STEPS, list[_Call]()
        self._is_verbatim_next = False
        self._trees: list[object] = []  # They are kept, since the identities of nodes are used.
        declare = Declarations(
            output, self._memory, self._evaluator, self._quantum, self._run, self._store
        )
        self._actions: dict[type, Callable[[Any], object]] = {
            Batch: self._batch,
            ast.QuantumGate: self._quantum.call,
            ast.QuantumPhase: self._quantum.call,
            ast.QuantumReset: self._quantum.reset,
            ast.QuantumBarrier: self._quantum.barrier,
            ast.DelayInstruction: self._quantum.delay,
            ast.QuantumMeasurementStatement: self._measure,
            ast.ClassicalAssignment: self._assign,
            ast.ExpressionStatement: self._evaluate,
            ast.CompoundStatement: lambda node: self._run(node.statements),
            ast.BranchingStatement: self._flow.branch,
            ast.SwitchStatement: self._flow.switch,
            ast.WhileLoop: self._flow.while_loop,
            ast.ForInLoop: self._flow.for_loop,
            ast.BreakStatement: lambda _: self._flow.jump("break"),
            ast.ContinueStatement: lambda _: self._flow.jump("continue"),
            ast.ReturnStatement: self._return,
            ast.EndStatement: self._end,
            ast.Box: self._box,
            **declare.actions(),
        }

    def carry_out(self, text: str, *, verbatim: bool) -> None:
        """One statement at the top level. With `verbatim`, the gates of a box stay as they are."""
        self._trees.append(statements := parse(text))
        self._is_verbatim_next = verbatim
        self._attempts.forget()
        for statement in statements:
            self._statement(statement)

    def finish(self) -> None:
        self._memory.write_outputs()

    def _spend(self, steps: int) -> int:
        """Returns how many are left."""
        self._steps_left -= steps
        if self._steps_left < 0:
            raise Fault(f"loops and subroutines may take at most {MOST_STEPS:,} steps in all")
        return self._steps_left

    def _run(self, statements: list[Any]) -> None:
        with self._memory.scope():
            for statement in statements:
                self._statement(statement)

    def _statement(self, node: Any) -> None:
        try:
            self._spend(1)
            if type(node) not in self._actions:
                raise Fault("pulse-level code, 'nop' and 'include' are not supported here")
            if getattr(node, "annotations", None):
                self._annotated(node)
            else:
                self._actions[type(node)](node)
        except Fault as fault:
            fault.place = fault.place or (node.span.start_line, node.span.start_column)
            raise
        except (ArithmeticError, ValueError, TypeError) as error:
            place = (node.span.start_line, node.span.start_column)
            cause = "division by zero" if isinstance(error, ZeroDivisionError) else error
            raise Fault(f"this has no finite, real value: {cause}", place) from None

    def _batch(self, batch: Batch) -> None:
        if self._read_plainly(batch):
            self._spend(batch.text.count(";") // CALLS_PER_STEP)
            return
        for call in batch.calls:
            if len(batch.calls) > 1 and self._read_plainly(call):
                self._spend(1)
            else:
                self._evaluate_call(call)

    def _read_plainly(self, batch: Batch) -> bool:
        is_plain = self._quantum.body is None and not any(map(self._memory.holds, batch.names))
        return is_plain and self._output.try_calls(batch.text)

    def _evaluate_call(self, call: Batch) -> None:
        assert call.span
        try:
            call.tree = call.tree or parse(call.text)[0]
            self._statement(call.tree)
        except Fault as fault:
            fault.place = call.span.start_line, call.span.start_column
            raise

    def _annotated(self, node: Any) -> None:
        """What it comes to has to be one statement, which is then left as it is."""
        lines = (f"@{note.keyword} {note.command or ''}".rstrip() for note in node.annotations)
        self._flow.release_all_set_in(node)
        self._output.open(
            "annotation",
            "\n".join(lines),
            Role.VERBATIM if isinstance(node, _SIMPLE) else Role.BLOCK,
        )
        checkpoint = self._output.checkpoint()
        self._actions[type(node)](node)
        if self._output.instructions_since(checkpoint) != 1:
            raise Fault(
                "an annotated statement has to stay one: it cannot be expanded or evaluated"
            )
        self._output.close(silently=True)

    def _end(self, _: ast.EndStatement) -> None:
        self._memory.write_outputs()
        self._output.statement("end", "end;", on_all_qubits=True)

    def _box(self, node: ast.Box) -> None:
        length = f"[{self._evaluator.value(node.duration).text}]" if node.duration else ""
        self._output.open(
            "box", f"box{length} {{", Role.VERBATIM if self._is_verbatim_next else Role.BLOCK
        )
        try:
            self._run(node.body)
        finally:
            self._output.close()

    def _measure(self, node: ast.QuantumMeasurementStatement) -> None:
        if not isinstance(node.measure, ast.QuantumMeasurement):
            raise Fault("a call of a calibration is pulse-level code, which is not supported")
        if node.target is None:
            self._quantum.measure(node.measure, None)
        else:
            self._store(node.target, node.measure)

    def _assign(self, node: ast.ClassicalAssignment) -> None:
        if node.op.name == "=":
            return self._store(node.lvalue, node.rvalue)
        (variable, path), value = self._place(node.lvalue), self._evaluator.value(node.rvalue)
        symbol, old = node.op.name[:-1], self._memory.part_of(variable, path)
        if variable.value is not None:
            new = self._evaluator.binary(symbol, old, value)
            if isinstance(new, Known) or not new.varies:
                return self._memory.assign(variable, path, new)
            self._memory.release(variable)
        return self._memory.assign(variable, path, as_operands(symbol, old, value)[1], node.op.name)

    def _store(self, target: Any, source: Any) -> None:
        """A measurement goes straight into bits, also if a subroutine returns it."""
        is_bits = self._is_bits(target)
        callee = isinstance(source, ast.FunctionCall) and self._memory.find(source.name.name)
        if isinstance(source, ast.QuantumMeasurement) and is_bits:
            return self._quantum.measure(source, self._bits(target, source))
        if isinstance(source, ast.QuantumMeasurement):
            value: Value | None = self._quantum.measured(source)
        elif isinstance(callee, ast.SubroutineDefinition) and callee.return_type:
            into = (
                self._bits(target, source) if is_bits and _returns_a_measurement(callee) else None
            )
            is_stored = not self._evaluator.has_effects(target)
            value = self._inline(callee, source, into, is_stored=is_stored)
        else:
            value = self._evaluator.value(source)
        if value is not None:
            self._memory.assign(*self._place(target), value)
        return None

    def _writable(self, name: str) -> Meaning:
        if self._memory.is_readonly(name):
            raise Fault(f"'{name}' is a readonly array; declare it as mutable to change it")
        return self._evaluator.meaning(name)

    def _is_bits(self, target: Any) -> bool:
        found = self._writable(name_of(target))
        if isinstance(found, Variable) and found.constant:
            raise Fault(f"'{found.name}' cannot be assigned to")
        return isinstance(found, Wires) or (
            isinstance(found, Variable) and found.type.kind == "bit"
        )

    def _bits(self, target: Any, source: Any) -> Wires:
        """Their value so far is lost, unless some of them stay, or the source reads them."""
        found = self._evaluator.meaning(name_of(target))
        if isinstance(found, Variable):
            stays = bool(getattr(target, "indices", None)) or name_of(target) in names_in(source)
            self._memory.release(found, keep_value=stays)
        return self._evaluator.wires(target, quantum=False)

    def _place(self, target: Any) -> tuple[Variable, list[Any]]:
        found = self._writable(name_of(target))
        if isinstance(found, Wires):
            bit = self._evaluator.value(target)
            return Variable(bit.text, bit.type, None, bit.text), []
        if not isinstance(found, Variable):
            raise Fault(f"'{name_of(target)}' cannot be assigned to")
        return found, [self._evaluator.indices(part) for part in getattr(target, "indices", ())]

    def _evaluate(self, node: ast.ExpressionStatement) -> None:
        """Only the call of an `extern` leaves something to do."""
        expression = node.expression
        if not isinstance(expression, ast.FunctionCall):
            value: Value | None = self._evaluator.value(expression)
        else:
            value = self._evaluator.call(expression)
        if isinstance(value, Unknown) and "(" in value.text:
            self._output.statement("call", f"{value.text};")

    def _inline(
        self,
        callee: Any,
        node: ast.FunctionCall,
        into: Wires | None = None,
        *,
        is_stored: bool = False,
    ) -> Value | None:
        """None if there is no result, or if that has been measured `into` the caller's bits."""
        if len(self._calls) == DEEPEST_CALLS:
            raise Fault(f"calls of subroutines may be nested at most {DEEPEST_CALLS} deep")
        if len(node.arguments) != len(callee.arguments):
            raise Fault(f"'{callee.name.name}' takes {len(callee.arguments)} arguments")
        self._spend(1)
        given = [
            self._argument(*pair) for pair in zip(callee.arguments, node.arguments, strict=True)
        ]
        loops, self._flow.loops = self._flow.loops, []
        try:
            with self._memory.scope(sees_locals=False), self._attempts.within(node):
                for formal, meaning in zip(callee.arguments, given, strict=True):
                    self._memory.define(formal.name.name, meaning)
                return self._run_body(callee, node, into, is_stored)
        except Fault as fault:
            if fault.place and not fault.cause.startswith("in '"):  # That place is in another text.
                fault.cause = f"in '{callee.name.name}': {fault.cause}"
            fault.place = None
            raise
        finally:
            self._flow.loops = loops

    def _argument(self, formal: Any, node: Any) -> Meaning | ReadOnly:
        if isinstance(formal, ast.QuantumArgument):
            wires = self._evaluator.wires(node)
            size = self._evaluator.whole(formal.size) if formal.size else 1
            if len(wires.operands) != size:
                raise Fault(
                    f"'{formal.name.name}' takes {size} qubits, {len(wires.operands)} given"
                )
            return wires._replace(scalar=formal.size is None)
        if not isinstance(formal.type, ast.ArrayReferenceType):
            return self._copy(formal.name.name, self._evaluator.type(formal.type), node)
        is_mutable = formal.access == ast.AccessControl.mutable
        if isinstance(node, ast.Identifier):
            array = self._writable(node.name) if is_mutable else self._evaluator.meaning(node.name)
        elif is_mutable:
            raise Fault("a part of an array cannot be passed as mutable")
        else:
            array = self._copy(formal.name.name, self._evaluator.value(node).type, node)
        return ReadOnly(array) if isinstance(array, Variable) and not is_mutable else array

    def _copy(self, name: str, of: Type, node: Any) -> Variable:
        variable = self._memory.temporary(name, of, id(node))
        self._memory.assign(variable, (), self._evaluator.value(node))
        return variable

    def _run_body(
        self, callee: Any, node: Any, into: Wires | None, is_stored: bool
    ) -> Value | None:
        result = callee.return_type and self._memory.temporary(
            "result", self._evaluator.type(callee.return_type), id(node)
        )
        call = _Call(Target(self._memory.open_blocks, is_handed_on=False), result, into, is_stored)
        self._calls.append(call)
        self._memory.calls += 1
        try:
            if not self._attempts.make(node, lambda _: self._returns_for_sure(callee.body)):
                with self._attempts.repeating():
                    self._run_within_a_loop(callee.body, call)
        finally:
            self._calls.pop()
            self._memory.calls -= 1
        return None if result is None or into else self._memory.read(result)

    def _returns_for_sure(self, body: list[Any]) -> bool:
        if self._flow.is_left_at_run_time(body, by=("return",)):
            return False
        try:
            self._run_until_return(body)
        except NotKnown:
            return False
        return True

    def _run_until_return(self, body: list[Any]) -> None:
        with suppress(Jump):
            self._run(body)

    def _run_within_a_loop(self, body: list[Any], call: _Call) -> None:
        if call.result and not call.into:
            self._memory.release(call.result, keep_value=False)
        heading = f"for int {self._output.written_name('once', local=True)} in [0:0]"
        with self._flow.loop("for", heading, body) as call.target:
            self._run_until_return(body)

    def _return(self, node: ast.ReturnStatement) -> None:
        call = self._calls[-1]
        is_certain = self._memory.open_blocks == call.target.open_blocks
        if not is_certain and not call.target.is_handed_on:
            raise NotKnown(call.target)
        if any(loop.is_handed_on and loop is not call.target for loop in self._flow.loops):
            raise Fault("'return' cannot be inlined within a loop that stays a loop; use 'break'")
        if node.expression and not call.result:
            raise Fault("'return' has a value, but the subroutine has no type for one")
        if isinstance(node.expression, ast.QuantumMeasurement) and call.into:
            self._quantum.measure(node.expression, call.into)
        elif node.expression and call.result:
            if isinstance(node.expression, ast.QuantumMeasurement):
                value = self._quantum.measured(node.expression)
            else:
                value = self._evaluator.value(node.expression)
            is_compound = isinstance(value, Unknown) and bool(value.operator)
            has_its_type = value.type == call.result.type and not is_compound
            if call.is_stored and call.result.value and has_its_type:
                self._memory.note_change(call.result)
                call.result.value = value
            else:
                self._memory.assign(call.result, (), value)
        if is_certain:
            raise Jump("return")
        self._output.statement("break", "break;")


def _returns_a_measurement(callee: ast.SubroutineDefinition) -> bool:
    returns = [node for node in nodes_in(callee.body) if isinstance(node, ast.ReturnStatement)]
    return bool(returns) and all(isinstance(r.expression, ast.QuantumMeasurement) for r in returns)

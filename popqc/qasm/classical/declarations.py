"""Carries out declarations. The output has them all at its top, with sizes as plain numbers."""

from collections.abc import Callable
from typing import Any

from openqasm3 import ast

from popqc.qasm.classical.expressions import Evaluator
from popqc.qasm.classical.memory import Memory
from popqc.qasm.classical.output import Output
from popqc.qasm.classical.quantum import Quantum
from popqc.qasm.classical.syntax import Fault, names_in
from popqc.qasm.classical.values import FLOAT, Unknown, Variable, Wires


class Declarations:
    """`run` carries out a block, and `store` assigns an expression or a measurement to a name."""

    def __init__(
        self,
        output: Output,
        memory: Memory,
        evaluator: Evaluator,
        quantum: Quantum,
        run: Callable[[list[Any]], None],
        store: Callable[[Any, Any], None],
    ) -> None:
        self._output, self._memory, self._evaluator = output, memory, evaluator
        self._quantum, self._run, self._store = quantum, run, store

    def actions(self) -> dict[type, Callable[[Any], object]]:
        return {
            ast.QubitDeclaration: self._qubits,
            ast.ClassicalDeclaration: self._variable,
            ast.ConstantDeclaration: self._constant,
            ast.IODeclaration: self._input_or_output,
            ast.AliasStatement: self._alias,
            ast.QuantumGateDefinition: self._gate,
            ast.SubroutineDefinition: lambda node: self._memory.define(node.name.name, node),
            ast.ExternDeclaration: self._extern,
        }

    def _qubits(self, node: ast.QubitDeclaration) -> None:
        size = f"[{self._evaluator.whole(node.size)}]" if node.size else ""
        self._output.declare(f"qubit{size} {node.qubit.name};")

    def _variable(self, node: ast.ClassicalDeclaration) -> None:
        name, of, first = (
            node.identifier.name,
            self._evaluator.type(node.type),
            node.init_expression,
        )
        if of.kind == "stretch":
            return self._stretch(node)
        if of.kind == "bit" and self._memory.is_global:
            self._output.declare(f"{of.text()} {name};")
            return self._store(node.identifier, first) if first else None
        variable = self._memory.new_variable(name, of, (id(node), self._memory.calls))
        if of.element and "duration" in of.text():  # No duration is known.
            self._memory.release(variable, keep_value=False)
        if first:  # It may refer to an outer variable of the same name.
            with self._memory.scope():
                self._memory.define(_UNNAMED.name, variable)
                self._store(_UNNAMED, first)
        return self._memory.define(name, variable)

    def _stretch(self, node: ast.ClassicalDeclaration) -> None:
        name, of, first = (
            node.identifier.name,
            self._evaluator.type(node.type),
            node.init_expression,
        )
        value = f" = {self._evaluator.value(first).text}" if first else ""
        if changing := sorted(filter(self._may_change, names_in(first))):
            raise Fault(f"a stretch cannot depend on '{changing[0]}', whose value is not known")
        self._memory.define(name, variable := Variable(name, of, None, constant=True))
        variable.written = self._output.written_name(name, local=not self._memory.is_global)
        self._output.hand_on_declaration(variable.written, f"stretch {variable.written}{value};")

    def _may_change(self, name: str) -> bool:
        """Between the top of the output, where all declarations stand, and here."""
        found = self._memory.find(name)
        if isinstance(found, Variable):
            return found.value is None and not found.constant
        return isinstance(found, ast.SubroutineDefinition | ast.ExternDeclaration)

    def _constant(self, node: ast.ConstantDeclaration) -> None:
        name, value = node.identifier.name, self._evaluator.value(node.init_expression)
        if isinstance(value, Unknown) and value.varies:
            raise Fault(f"the constant '{name}' has to be known when the file is read")
        variable = self._memory.new_variable(name, self._evaluator.type(node.type), id(node))
        self._memory.assign(variable, (), value)
        variable.constant = True
        self._memory.define(name, variable)

    def _input_or_output(self, node: ast.IODeclaration) -> None:
        name, of, word = (
            node.identifier.name,
            self._evaluator.type(node.type),
            node.io_identifier.name,
        )
        self._memory.has_outputs |= word == "output"
        if word == "input" and of.kind in ("float", "angle"):
            return self._output.declare(f"input {of.text()} {name};")
        if word == "output" and of.kind == "bit":
            return self._output.declare(f"{of.text()} {name};", output=True)
        self._memory.define(name, variable := Variable(name, of, None, constant=word == "input"))
        variable.written = self._output.written_name(name, local=False, is_interface=True)
        text = f"{word} {of.text()} {variable.written};"
        return self._output.hand_on_declaration(variable.written, text)

    def _alias(self, node: ast.AliasStatement) -> None:
        self._memory.define(node.target.name, self._evaluator.wires(node.value, quantum=None))

    def _gate(self, node: ast.QuantumGateDefinition) -> None:
        params, qubits = (
            [formal.name for formal in part] for part in (node.arguments, node.qubits)
        )
        written = params
        while any(map(self._output.input, written)):  # A variable's formula may name an input.
            written = [f"{name}_" for name in written]
        body = self._quantum.body = []
        self._evaluator.is_in_a_gate = True
        checkpoint = self._output.checkpoint()
        try:
            with self._memory.scope():
                for name, text in zip(params, written, strict=True):
                    self._memory.define(
                        name,
                        Variable(name, FLOAT, Unknown(FLOAT, text, varies=False), constant=True),
                    )
                for name in qubits:
                    self._memory.define(name, Wires((name,), scalar=True))
                self._run(node.body)
        finally:
            self._quantum.body, self._evaluator.is_in_a_gate = None, False
        if self._output.instructions_since(checkpoint):
            raise Fault("a gate's definition must come to calls alone when the file is read")
        heading = f"{node.name.name}({','.join(written)}) {','.join(qubits)}"
        self._output.plain(f"gate {heading} {{ {' '.join(body)} }}")

    def _extern(self, node: ast.ExternDeclaration) -> None:
        if any(isinstance(argument.type, ast.ArrayReferenceType) for argument in node.arguments):
            raise Fault("an extern that takes an array is not supported")
        self._memory.define(name := node.name.name, node)
        if self._output.written_name(name, local=False) != name:
            raise Fault(f"an extern cannot be called '{name}', which the output needs for itself")
        types = ", ".join(self._evaluator.type(argument.type).text() for argument in node.arguments)
        result = f" -> {self._evaluator.type(node.return_type).text()}" if node.return_type else ""
        self._output.hand_on_declaration(name, f"extern {name}({types}){result};")


_UNNAMED = ast.Identifier("the new variable")

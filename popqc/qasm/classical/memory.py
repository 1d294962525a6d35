"""The names of a program, and which of its variables are still known.

A variable holds its value for as long as that is known. When it is to get one that is not, or may
be set within a block that runs only perhaps, it is *released*: the output declares it, assigns it
the value so far, and has all that happens to it from then on. The bits of registers are never
known.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from openqasm3 import ast

from popqc.qasm import dialects
from popqc.qasm.classical.indexing import Index, is_known, part_of, with_part
from popqc.qasm.classical.operators import differences
from popqc.qasm.classical.operators.formulas import collected
from popqc.qasm.classical.output import Output
from popqc.qasm.classical.syntax import Fault
from popqc.qasm.classical.values import (
    FLOAT,
    Known,
    Type,
    Unknown,
    Value,
    Variable,
    Wires,
    as_formula_of,
    converted,
    zero,
)
from popqc.qasm.text.nesting import height

_MOST_TABLE_ELEMENTS = 20_000
"""Below this, an array that is indexed at run time stays known, and so can still pick qubits."""

Meaning: TypeAlias = Variable | Wires | ast.SubroutineDefinition | ast.ExternDeclaration

LONGEST_FORMULA, DEEPEST_FORMULA = 1000, 64
"""The characters and the height of one that a variable holds. Beyond them it is released."""
ELEMENTS_PER_STEP = 4
"""Of an array that the output gets a copy of."""

_CONSTANTS = {name: math.pi * n for name, n in dialects.MULTIPLES_OF_PI.items()}
_CONSTANTS |= dict.fromkeys(dialects.NAMES_OF_E, math.e)


class ReadOnly(NamedTuple):
    """An array that a subroutine has been given, and may not change."""

    variable: Variable


class Changes:
    """How variables were before their first change since some point. Newer ones are left out."""

    def __init__(self, newest: int) -> None:
        self.before: dict[Variable, tuple[Value | None, bool]] = {}
        self._newest = newest

    def note(self, variable: Variable, before: tuple[Value | None, bool]) -> None:
        if variable.number <= self._newest:
            self.before.setdefault(variable, before)

    def are_none(self) -> bool:
        return all((v.value, v.is_set) == before for v, before in self.before.items())

    def undo(self) -> None:
        for variable, before in self.before.items():
            variable.value, variable.is_set = before


class Memory:
    """`spend` counts steps."""

    def __init__(self, output: Output, spend: Callable[[int], object]) -> None:
        self.open_blocks = 0
        """Those that may run, or not, or several times."""
        self.calls = 0
        """The depth of subroutines, which keeps the variables of a recursion apart."""
        self.has_outputs = False
        self._output, self._spend = output, spend
        self._globals: dict[str, Meaning | ReadOnly] = {}
        self._made, self._recordings = 0, list[Changes]()
        self._scopes = [self._globals]
        self._plain: dict[str, Meaning] = {}
        self._written: dict[tuple[object, Type], str] = {}
        self._initial: dict[Variable, Value | None] = {}
        """The values with which the output has declared variables that are still known."""
        self._table_elements = 0
        self._tables: dict[Known, Variable] = {}

    @property
    def is_global(self) -> bool:
        return len(self._scopes) == 1

    @contextmanager
    def scope(self, *, sees_locals: bool = True) -> Iterator[None]:
        outer = self._scopes
        self._scopes = [*outer, {}] if sees_locals else [self._globals, {}]
        try:
            yield
        finally:
            self._scopes = outer

    def find(self, name: str) -> Meaning | None:
        for scope in reversed(self._scopes):
            if name in scope:
                meaning = scope[name]
                return meaning.variable if isinstance(meaning, ReadOnly) else meaning
        if name not in self._plain and (found := self._declared_plainly(name)) is not None:
            self._plain[name] = found
        return self._plain.get(name)

    def is_readonly(self, name: str) -> bool:
        meanings = (scope[name] for scope in reversed(self._scopes) if name in scope)
        return isinstance(next(meanings, None), ReadOnly)

    def holds(self, name: str) -> bool:
        """Whether it has a meaning here that plain statements do not know."""
        return any(name in scope for scope in self._scopes)

    def _declared_plainly(self, name: str) -> Meaning | None:
        if name in _CONSTANTS:
            return Variable(name, FLOAT, Known(FLOAT, _CONSTANTS[name]), constant=True)
        if name.startswith("$"):
            return Wires((name,), scalar=True)
        if free := self._output.input(name):
            kind, _, width = free.type.removesuffix("]").partition("[")
            of = Type(kind, int(width) if width else None)
            return Variable(name, of, Unknown(of, name, varies=False), constant=True)
        if (register := self._output.register(name)) is None:
            return None
        size = None if register.scalar else register.size
        if register.quantum:
            return Wires.of_register(name, size, quantum=True)
        return Variable(name, Type("bit", size), None, name)

    def define(self, name: str, meaning: Meaning | ReadOnly) -> None:
        if self.is_global:
            self._output.claim(name)
        elif name in self._scopes[-1]:
            raise Fault(f"'{name}' is already declared in this block")
        self._scopes[-1][name] = meaning

    def new_variable(self, name: str, of: Type, site: object) -> Variable:
        """It is not defined yet, as its first value may refer to another of its name."""
        local = None if self.is_global else site
        self._made += 1
        return Variable(
            name,
            of,
            zero(of),
            site=local,
            is_set=False,
            open_blocks=self.open_blocks,
            number=self._made,
        )

    def temporary(self, name: str, of: Type, site: object) -> Variable:
        """A local one, even at the top level."""
        with self.scope():
            return self.new_variable(name, of, (site, name, self.calls))

    def held(self, name: str, value: Value, of: Type, site: object) -> Value:
        """The value as it is now, in a temporary variable."""
        variable = self.temporary(name, of, site)
        self.assign(variable, (), value)
        return self.read(variable)

    def read(self, variable: Variable) -> Value:
        varies = variable.type.kind != "stretch"
        return variable.value or Unknown(variable.type, variable.written or "", varies)

    def assign(
        self, variable: Variable, path: Sequence[Sequence[Index]], value: Value, symbol: str = "="
    ) -> None:
        """`path` has the indices within each pair of brackets. `symbol` is for a released one."""
        if variable.constant:
            raise Fault(f"'{variable.name}' cannot be assigned to")
        self._check_is_certain(variable)
        indices, held = [index for brackets in path for index in brackets], variable.value
        self.note_change(variable)
        if isinstance(value, Unknown) and (formula := as_formula_of(value, variable.type)):
            value = collected(formula)
        if held is not None and isinstance(value, Known) and not indices:
            variable.value = self._converted(value, variable.type)
        elif isinstance(held, Known) and isinstance(value, Known) and all(map(is_known, indices)):
            variable.value = with_part(held, path, value)
            self._output.warn(differences.of_assignment(held, indices[0]))
            if held.type.element:
                self._output.warn(differences.of_conversion(value, self.part_of(variable, path)))
        elif held is not None and not indices and _is_short_formula(value, variable.type):
            variable.value = value
        else:
            self.release(variable, keep_value=bool(indices))
            target = self.part_of(variable, path)
            if isinstance(value, Known) and value.type.element and indices:
                value = self.as_table(converted(value, target.type))  # So each index is taken once.
            self._write(target, symbol, value)
        variable.is_set = True

    def _converted(self, value: Known, to: Type) -> Known:
        result = converted(value, to)
        self._output.warn(differences.of_conversion(value, result))
        return result

    def part_of(self, variable: Variable, path: Sequence[Sequence[Index]]) -> Value:
        value = self.read(variable)
        for brackets in path:
            value = part_of(value, brackets)
        return value

    def _write(self, target: Value, symbol: str, value: Value) -> None:
        """Only a declaration can take a whole array as a literal."""
        if isinstance(value, Known) and symbol == "=":
            value = self._converted(value, target.type)
        if isinstance(value, Known) and value.type.element:
            self._spend(len(value.value))
            for place, element in enumerate(value.value):
                self._write(part_of(target, [Known(Type("int"), place)]), symbol, element)
        else:
            self._output.statement("assignment", f"{target.text} {symbol} {value.text};")

    def release(self, variable: Variable, *, keep_value: bool = True) -> None:
        self._check_is_certain(variable)
        self.note_change(variable)
        value, variable.value = variable.value, None
        if value is None:
            return
        is_fresh = variable.identity not in self._written and not self.open_blocks
        if variable.identity not in self._written:
            self._declare(variable)
        variable.written = self._written[variable.identity]
        is_lacking = variable.is_set or (variable.site and not is_fresh)
        if keep_value and is_lacking and self._initial.get(variable) != value:
            self._write(self.read(variable), "=", value)

    def _check_is_certain(self, variable: Variable) -> None:
        """A block first releases all that it names. A subroutine in it could reach further."""
        if variable.value is not None and variable.open_blocks < self.open_blocks:
            raise Fault(f"a subroutine cannot change '{variable.name}', which is not its own")

    def _declare(self, variable: Variable, initial: Value | None = None) -> None:
        name = self._output.written_name(variable.name, local=variable.site is not None)
        text = f"{variable.type.text()} {name}{f' = {initial.text}' if initial else ''};"
        if variable.type.kind == "bit":
            self._output.declare(text)
        else:
            self._output.hand_on_declaration(name, text)
        self._written[variable.identity] = name

    def _is_current(self, variable: Variable) -> bool:
        """Whether the output's declaration has its value. The first call makes that declaration."""
        if variable.identity not in self._written:
            self._initial[variable] = variable.value if variable.is_set else None
            self._declare(variable, self._initial[variable])
        return self._initial.get(variable) == variable.value

    def as_table(self, array: Known) -> Unknown:
        """By a name that can take an index which is not known. The array itself stays known.

        That takes a table for each value that it has. Once those are too many, it is released.
        """
        if array not in self._tables:
            self._table_elements += array.type.elements
            if self._table_elements > _MOST_TABLE_ELEMENTS and (owner := self._owner_of(array)):
                self.release(owner)
                return Unknown(array.type, self._written[owner.identity])
            self._spend(array.type.elements // ELEMENTS_PER_STEP)
            self._tables[array] = Variable("table", array.type, array, site=array)
        equal = [variable for variable in _known_in(self._globals) if variable.value == array]
        equal.sort(key=lambda variable: variable.value is not array)  # Its own name comes first.
        holder = next(filter(self._is_current, (*equal, self._tables[array])))
        return Unknown(array.type, self._written[holder.identity])

    def _owner_of(self, array: Known) -> Variable | None:
        """The variable that holds it, if that has changed and may be released here."""
        owners = (v for v in _known_in(self._globals) if v.value is array and not v.constant)
        certain = (v for v in owners if v.open_blocks >= self.open_blocks)
        return next((v for v in certain if self._initial.get(v) != array), None)

    def write_outputs(self) -> None:
        """Where the program may end. Unless some are declared as outputs, all globals are."""
        for variable in [] if self.has_outputs else _known_in(self._globals):
            if not self._is_current(variable) and variable.is_set:
                assert variable.value
                target = Unknown(variable.type, self._written[variable.identity])
                self._write(target, "=", variable.value)

    @contextmanager
    def recording(self) -> Iterator[Changes]:
        self._recordings.append(changes := Changes(self._made))
        try:
            yield changes
        finally:
            self._recordings.pop()
            for variable, before in changes.before.items() if self._recordings else ():
                self._recordings[-1].note(variable, before)

    def note_change(self, variable: Variable) -> None:
        """Of one that is about to change."""
        if self._recordings and variable.value is not None:
            self._recordings[-1].note(variable, (variable.value, variable.is_set))


def _is_short_formula(value: Value, of: Type) -> bool:
    if isinstance(value, Known) or not as_formula_of(value, of):
        return False
    return len(value.text) <= LONGEST_FORMULA and height(value.text) <= DEEPEST_FORMULA


def _known_in(scope: dict[str, Meaning | ReadOnly]) -> list[Variable]:
    """The variables that can change, and have not been released."""
    variables = (meaning for meaning in scope.values() if isinstance(meaning, Variable))
    return [v for v in variables if v.value is not None and not v.constant]

"""Hands a statement that is not plain to the evaluator, and places its faults in the text."""

from popqc.qasm.classical.interpreter import Interpreter
from popqc.qasm.classical.syntax import BadSyntax, Fault
from popqc.qasm.read.cursor import Cursor
from popqc.qasm.read.evaluated.emitter import Emitter
from popqc.qasm.read.grammar import Grammar
from popqc.qasm.text._scanner import statement_end
from popqc.qasm.text.refusal import Refusal


class Evaluation:
    def __init__(self, grammar: Grammar) -> None:
        self._emitter = Emitter(grammar)
        self._interpreter = Interpreter(self._emitter)

    def read(self, cursor: Cursor, as_plain: Refusal | None, *, verbatim: bool) -> None:
        """`as_plain` is why the statement is not a plain one, if it began like one.

        That says more than a syntax error does, and more than that a name is unknown.
        """
        source, start = cursor.source, cursor.at
        end = statement_end(source.text, start)
        text = source.text[start:end].decode(errors="replace")
        self._emitter.origin = source.name, source.line_at(start)
        try:
            self._interpreter.carry_out(text, verbatim=verbatim)
        except Fault as fault:
            if as_plain and (
                isinstance(fault, BadSyntax) or _says_no_more(fault, as_plain, cursor)
            ):
                raise as_plain from None
            raise Refusal(start + _offset(text, fault.place), "{0}", fault.cause) from None
        except RecursionError:
            if as_plain and "nested" in as_plain.cause:
                raise as_plain from None
            raise Refusal(start, "this statement is nested too deep") from None
        cursor.move_to(end)

    def finish(self, end: int) -> None:
        """Give the outputs their last values. A fault is placed at `end`."""
        try:
            self._interpreter.finish()
        except Fault as fault:
            raise Refusal(end, "{0}", fault.cause) from None


def _says_no_more(fault: Fault, as_plain: Refusal, cursor: Cursor) -> bool:
    """The refusal of a plain statement points at the very token, and may have a hint."""
    cause = cursor.source.error(as_plain).cause
    if fault.cause.endswith("was never declared"):
        return fault.cause.partition(" ")[0] in cause or "unexpected character" in cause
    return fault.cause == cause or all("out of range" in text for text in (cause, fault.cause))


def _offset(text: str, place: tuple[int, int] | None) -> int:
    line, column = place or (1, 0)
    lines = text.split("\n")
    before = "".join(f"{earlier}\n" for earlier in lines[: line - 1])
    return len((before + "".join(lines[line - 1 : line])[:column]).encode())

"""Syntax trees of single statements, from the language's reference parser."""

import re
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from functools import cache, lru_cache
from typing import Any

from antlr4 import CommonTokenStream, InputStream, PredictionMode
from antlr4.error.ErrorListener import ErrorListener
from openqasm3 import ast
from openqasm3.parser import (  # type: ignore[attr-defined]
    QASM3ParsingError,
    QASMNodeVisitor,
    qasm3Lexer,
    qasm3Parser,
)

from popqc.qasm.classical.batches import STAND_IN, Batch, place_after, set_aside
from popqc.qasm.text.arrays import Literal, split_declaration
from popqc.qasm.text.nesting import FRAMES

_DEEP_PARSING = threading.Lock()
_NUMBER = re.compile(r"(\(-)?([0-9]{1,99}(\.[0-9]+(?:e[-+]?[0-9]+)?)?)(?(1)\))")
"""As popqc writes one."""


class Fault(Exception):
    """What is wrong with a statement. Its place, from line 1 and column 0, is added later."""

    def __init__(self, cause: str, place: tuple[int, int] | None = None) -> None:
        super().__init__(cause)
        self.cause, self.place = cause, place


class BadSyntax(Fault):
    pass


class _Listener(ErrorListener):  # type: ignore[misc]
    def syntaxError(self, _: object, token: Any, line: int, column: int, *rest: object) -> None:
        found = "the end of the file" if token and token.type < 0 else token and f"'{token.text}'"
        raise BadSyntax(f"unexpected {found or 'character'}", (line, column))


class _Lexer(qasm3Lexer):  # type: ignore[misc]
    """After a stand-in it counts lines and columns from where the batch ends."""

    line: int
    column: int

    def __init__(self, text: str, batches: dict[int, Batch]) -> None:
        super().__init__(InputStream(text))
        self._batches = batches

    def nextToken(self) -> Any:
        token = super().nextToken()
        if batch := self._batches.get(self.inputStream.index - len(STAND_IN)):
            self.line, self.column = place_after(batch.text, self.line, self.column - len(STAND_IN))
        return token


class _Visitor(QASMNodeVisitor):
    def __init__(self, batches: dict[int, Batch]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._batches = batches

    def visitExpressionStatement(self, context: Any) -> Any:
        return self._batches.get(context.start.start) or super().visitExpressionStatement(context)


def _tree(lexer: _Lexer, prediction: object) -> Any:
    """`openqasm3.parse` would print its errors."""
    parser = qasm3Parser(CommonTokenStream(lexer))
    parser._interp.predictionMode = prediction
    for recognizer in (lexer, parser):
        recognizer.removeErrorListeners()
        recognizer.addErrorListener(_Listener())
    return parser.program()


@lru_cache(maxsize=1024)
def parse(text: str) -> list[ast.Statement]:
    """For a text that is nested deep, Python's limit on recursion is raised meanwhile."""
    try:
        return _long_declaration(text) or _parse(text)
    except RecursionError:
        pass
    with _DEEP_PARSING:
        sys.setrecursionlimit((limit := sys.getrecursionlimit()) + FRAMES)
        try:
            return _parse(text)
        finally:
            sys.setrecursionlimit(limit)


def _long_declaration(text: str) -> list[ast.Statement] | None:
    """None unless it is that of a long array. What is wrong with one is found by `_parse`."""
    if not (parts := split_declaration(text)):
        return None

    @cache
    def element(given: str) -> Any:
        if number := _NUMBER.fullmatch(given):
            sign, digits, fraction = number.groups()
            size = ast.FloatLiteral(float(digits)) if fraction else ast.IntegerLiteral(int(digits))
            return ast.UnaryExpression(ast.UnaryOperator["-"], size) if sign else size
        match _parse(f"{given};"):
            case [ast.ExpressionStatement(expression=expression)]:
                return expression
        raise BadSyntax("expected an element")

    def tree(literal: Literal) -> Any:
        if isinstance(literal, str):
            return element(literal)
        return ast.ArrayLiteral([*map(tree, literal)])

    with suppress(BadSyntax):
        declaration: Any = _parse(f"{parts[0]}{{0}};")[0]
        declaration.init_expression = tree(parts[1])
        return [declaration]
    return None


def _parse(text: str) -> list[ast.Statement]:
    """ANTLR's quick mode gives the same tree as its full one, but refuses some valid texts."""
    text, batches = set_aside(text)
    try:
        try:
            tree = _tree(_Lexer(text, batches), PredictionMode.SLL)
        except BadSyntax:
            tree = _tree(_Lexer(text, batches), PredictionMode.LL)
        return list(_Visitor(batches).visitProgram(tree).statements)
    except QASM3ParsingError as error:
        where, _, cause = str(error).partition(": ")
        line, _, column = where.removeprefix("L").partition(":C")
        raise BadSyntax(cause, (int(line), int(column or 0))) from None
    except ValueError as error:  # As for a number with thousands of digits.
        raise BadSyntax(str(error)) from None


def nodes_in(tree: object) -> Iterator[ast.QASMNode]:
    """Of a node, or of a list of them. Each comes before its children."""
    waiting = [tree]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list | tuple):
            waiting += reversed(item)
        elif isinstance(item, ast.QASMNode):
            yield item
            waiting += reversed(children_of(item))


def children_of(node: object) -> list[object]:
    """Its fields, among which are its nodes and lists of them."""
    kind: type = type(node)
    return [getattr(node, name) for name in _field_names(kind)]


@cache
def _field_names(kind: Any) -> list[str]:
    return [field.name for field in fields(kind) if field.name != "span"]


def names_in(tree: object) -> set[str]:
    return {node.name for node in nodes_in(tree) if isinstance(node, ast.Identifier)}

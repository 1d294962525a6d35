"""OpenQASM 3 as its specification has it: the reference parser, and the rules of `angle`."""

import math
import operator
from functools import cache

import openqasm3
from openqasm3 import ast
from openqasm3.visitor import QASMVisitor

# The standard library itself adds floats such as π/2 to angles, so that is allowed here.
GIVE_AN_ANGLE = {
    *(("angle", sign, other) for sign in "+-" for other in ("angle", "float")),
    *(("float", sign, "angle") for sign in "+-"),
    ("angle", "*", "uint"),
    ("uint", "*", "angle"),
    ("angle", "/", "uint"),
}
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def type_of(node, names):
    match node:
        case ast.IntegerLiteral():
            return "uint"
        case ast.FloatLiteral():
            return "float"
        case ast.Identifier():
            return names[node.name]
        case ast.UnaryExpression():
            operand = type_of(node.expression, names)
            return "int" if operand == "uint" else operand
        case ast.Cast(type=ast.AngleType()):
            assert type_of(node.argument, names) in ("angle", "float")
            return "angle"
        case ast.FunctionCall():
            takes_angle = node.name.name in ("sin", "cos", "tan")
            assert type_of(node.arguments[0], names) != "angle" or takes_angle, node.name.name
            return "float"
    left, symbol, right = form = (type_of(node.lhs, names), node.op.name, type_of(node.rhs, names))
    if "angle" in form:
        assert form in GIVE_AN_ANGLE, f"{left} {symbol} {right} in {openqasm3.dumps(node)}"
        return "angle"
    assert "float" in form or symbol != "/", f"{openqasm3.dumps(node)} drops the remainder"
    return "float" if "float" in form else "int"


class Typing(QASMVisitor):
    def visit_IODeclaration(self, node, names):
        names[node.identifier.name] = "angle" if isinstance(node.type, ast.AngleType) else "float"

    visit_ClassicalDeclaration = visit_IODeclaration

    def visit_QuantumGateDefinition(self, node, names):
        for statement in node.body:
            self.visit(statement, names | {formal.name: "angle" for formal in node.arguments})

    def visit_QuantumGate(self, node, names):
        assert not node.modifiers, "a control would expose the phases on which readers differ"
        for argument in node.arguments:
            type_of(argument, names)

    def visit_QuantumPhase(self, node, names):
        type_of(node.argument, names)


@cache
def check_version_3(text):
    """Raise unless the text parses, and each argument of a gate is well typed."""
    Typing().visit(openqasm3.parse(text), {"pi": "float"})


def wrapped_value(node, angles):
    """The value of an expression in which every result of type `angle` wraps into [0, 2π)."""
    match node:
        case ast.IntegerLiteral() | ast.FloatLiteral():
            value = node.value
        case ast.Identifier():
            value = ({"pi": math.pi} | angles)[node.name]
        case ast.UnaryExpression():
            value = -wrapped_value(node.expression, angles)
        case ast.BinaryExpression():
            left, right = (wrapped_value(side, angles) for side in (node.lhs, node.rhs))
            value = OPERATORS[node.op.name](left, right)
    is_angle = type_of(node, {"pi": "float"} | dict.fromkeys(angles, "angle")) == "angle"
    return value % math.tau if is_angle else value


def with_wrapping_inputs(text, **angles):
    """The program without its inputs, and with the arguments that these angles give."""
    tree = openqasm3.parse(text)
    tree.statements = [s for s in tree.statements if not isinstance(s, ast.IODeclaration)]
    for call in tree.statements:
        if isinstance(call, ast.QuantumGate):
            call.arguments = [ast.FloatLiteral(wrapped_value(a, angles)) for a in call.arguments]
        elif isinstance(call, ast.QuantumPhase):
            call.argument = ast.FloatLiteral(wrapped_value(call.argument, angles))
    return openqasm3.dumps(tree)

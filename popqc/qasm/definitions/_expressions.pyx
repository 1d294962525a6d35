"""Compiles an expression to postfix code. One without parameters folds to a single number.

This is recursive descent, with a function for each precedence, in linear time. Each function leaves
the code of one more value. An operation on numbers is done at once, so a constant is one step.
"""

from libc.math cimport M_E, fmod, isfinite
from libc.stdint cimport uint8_t

from popqc.qasm.definitions._code cimport (
    ADD, DIVIDE, FORMAL, FREE, MULTIPLY, NEGATE, NUMBER, POWER, SUBTRACT, Opcode, Step, add_step,
    arity, calculate,
)
from popqc.qasm.text._scanner cimport (
    Name, accept, is_digit, is_letter, peek, refuse, scan_name, scan_number,
)
from popqc.qasm.text._symbols cimport (
    EULER_NUMBER, FORMAL_PARAM, FREE_PARAM, FUNCTION, MULTIPLE_OF_PI, Symbol, look_up,
)
from popqc.qasm.text._wide cimport Wide, wide, wide_pi


cdef int compile_expression(Context* context) except -1 nogil:
    peek(&context.scanner)
    cdef size_t start = context.scanner.at
    _sum(context, 0)
    cdef Step* last = &context.code.steps[context.code.size - 1]
    if last.opcode == NUMBER and not isfinite(last.value.high):
        refuse(start, "this expression has no finite, real value")
    return 0


cdef int _operate(Context* context, Opcode opcode, size_t at) except -1 nogil:
    """Append an operation, or fold it. With one operand, `a` and `b` are the same step."""
    cdef int operands = arity(opcode)
    cdef Step* b = &context.code.steps[context.code.size - 1]
    cdef Step* a = b + 1 - operands
    if a.opcode != NUMBER or b.opcode != NUMBER:
        return add_step(context.code, opcode, 0, wide(0, 0))
    cdef bint is_function = opcode > NEGATE
    cdef bint integer = a.index and b.index and not is_function
    if integer and opcode == DIVIDE and context.version == 3 and fmod(a.value.high, b.value.high):
        refuse(at, "in OpenQASM 3, dividing integers drops the remainder; write one with a point")
    a.index = integer
    a.value = calculate(opcode, a.value, b.value)
    context.code.size -= operands - 1
    return 0


cdef int _sum(Context* context, int depth) except -1 nogil:
    cdef uint8_t symbol
    cdef size_t at
    _product(context, depth)
    while True:
        symbol = peek(&context.scanner)
        at = context.scanner.at
        if symbol != c'+' and symbol != c'-':
            return 0
        context.scanner.at += 1
        _product(context, depth)
        _operate(context, ADD if symbol == c'+' else SUBTRACT, at)


cdef inline int _product(Context* context, int depth) except -1 nogil:
    cdef uint8_t symbol
    cdef size_t at
    _factor(context, depth)
    while True:
        symbol = peek(&context.scanner)
        at = context.scanner.at
        if symbol != c'*' and symbol != c'/':
            return 0
        context.scanner.at += 1
        _factor(context, depth)
        _operate(context, MULTIPLY if symbol == c'*' else DIVIDE, at)


cdef int _factor(Context* context, int depth) except -1 nogil:
    """A sign binds less tightly than a power, and powers group from the right."""
    cdef uint8_t symbol = peek(&context.scanner)
    cdef size_t at = context.scanner.at
    if depth > DEEPEST_BRACKETS:
        refuse(at, "an expression may be nested at most {0} deep", DEEPEST_BRACKETS)
    if symbol == c'-' or symbol == c'+':
        context.scanner.at += 1
        _factor(context, depth + 1)
        return _operate(context, NEGATE, at) if symbol == c'-' else 0
    _atom(context, depth)
    if _accept_power(context):
        _factor(context, depth + 1)
        _operate(context, POWER, at)
    return 0


cdef inline int _accept_power(Context* context) except -1 nogil:
    cdef Scanner* scanner = &context.scanner
    cdef uint8_t symbol = peek(scanner)
    if symbol == c'^' and context.version == 3:
        refuse(scanner.at, "in OpenQASM 3, '^' is a bitwise operator; write a power with '**'")
    if symbol == c'*' and scanner.text[scanner.at + 1] == c'*':
        scanner.at += 2
        return True
    if symbol == c'^':
        scanner.at += 1
        return True
    return False


cdef inline int _atom(Context* context, int depth) except -1 nogil:
    cdef Scanner* scanner = &context.scanner
    cdef uint8_t first = scanner.text[scanner.at]
    if is_letter(first):
        return _named(context, depth)
    if is_digit(first) or first == c'.' and is_digit(scanner.text[scanner.at + 1]):
        return _number(context)
    if first != c'(':
        refuse(scanner.at, "expected a number, found {token}")
    return _bracketed(context, depth)


cdef inline int _number(Context* context) except -1 nogil:
    cdef Scanner* scanner = &context.scanner
    cdef Wide value
    cdef bint integer = scan_number(scanner, &value)
    cdef uint8_t after = peek(scanner)
    if after == c'i' or after == c'j':
        refuse(scanner.at, "an angle must be a real number, but {token} follows this one")
    if is_letter(after):
        refuse(scanner.at, "an operator is missing before {token}; a product is written with '*'")
    return add_step(context.code, NUMBER, integer, value)


cdef int _bracketed(Context* context, int depth) except -1 nogil:
    if not accept(&context.scanner, c'('):
        refuse(context.scanner.at, "expected '(', found {token}")
    _sum(context, depth + 1)
    if not accept(&context.scanner, c')'):
        refuse(context.scanner.at, "expected ')', found {token}")
    return 0


cdef inline Wide _times_pi(double factor) noexcept nogil:
    """Exact, because `factor` is a power of two."""
    cdef Wide pi = wide_pi()
    return wide(pi.high * factor, pi.low * factor)


cdef int _named(Context* context, int depth) except -1 nogil:
    cdef size_t at = context.scanner.at
    cdef Name name = scan_name(&context.scanner)
    cdef const Symbol* symbol
    if context.formals != NULL:
        symbol = look_up(context.formals, name)
        if symbol.meaning == FORMAL_PARAM:
            return add_step(context.code, FORMAL, symbol.index, wide(0, 0))
    symbol = look_up(context.symbols, name)
    if symbol.meaning == MULTIPLE_OF_PI:
        return add_step(context.code, NUMBER, 0, _times_pi(symbol.index))
    if symbol.meaning == EULER_NUMBER:
        return add_step(context.code, NUMBER, 0, wide(M_E, 0))
    if symbol.meaning == FUNCTION:
        _bracketed(context, depth)
        return _operate(context, <Opcode>symbol.index, at)
    if symbol.meaning == FREE_PARAM and context.formals == NULL:
        return add_step(context.code, FREE, symbol.index, wide(0, 0))
    return refuse(at, "{token} is not defined as a number or a parameter{number_hint}")

from popqc.qasm.definitions._code cimport Code
from popqc.qasm.text._scanner cimport Scanner
from popqc.qasm.text._symbols cimport SymbolTable

cpdef enum:
    DEEPEST_BRACKETS = 200


cdef struct Context:
    # Everything is borrowed.
    Scanner scanner
    Code* code
    const SymbolTable* symbols
    const SymbolTable* formals  # NULL outside of a gate's body.
    int version


cdef int compile_expression(Context* context) except -1 nogil

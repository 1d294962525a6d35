from popqc._core cimport Record, wire_t
from popqc.native.translation._entanglers cimport Couplers
from popqc.native.translation._schemes cimport Schemes
from popqc.native.translation._sequences cimport Angles, Sequence
from popqc.native.translation._virtual_z cimport VirtualZ
from popqc.native.workspace._workspace cimport Workspace
from popqc.support._angles cimport angle_t, turns_t


cdef struct Speller:
    # It borrows all of these, and appends to the workspace's `out`.
    Workspace* work
    const Schemes* schemes
    const Couplers* couplers
    Sequence* waiting  # By wire.
    VirtualZ* virtual_z  # By wire, before the waiting sequence. NULL unless the basis has that.


cdef int put_gate(Speller* speller, wire_t wire, Record gate) except -1 nogil
cdef int put_h(Speller* speller, wire_t wire) except -1 nogil
cdef int put_rz(Speller* speller, wire_t wire, angle_t angle) except -1 nogil
cdef int put_angles(Speller* speller, wire_t wire, Angles angles) except -1 nogil
# With iswap as the entangler, these two are followed by a swap.
cdef int put_coupling(Speller* speller, wire_t a, wire_t b, angle_t angle) except -1 nogil
cdef int put_cz(Speller* speller, wire_t a, wire_t b) except -1 nogil
cdef int put_xy(Speller* speller, wire_t a, wire_t b, turns_t angle) except -1 nogil
cdef int flush(Speller* speller, wire_t wire) except -1 nogil

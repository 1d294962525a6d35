from popqc._core cimport Record, wire_t
from popqc.native.workspace._workspace cimport Workspace
from popqc.support._angles cimport angle_t


cdef struct VirtualZ:
    # A rotation about Z that follows what has been emitted on a wire. Zeroed, there is none.
    angle_t angle
    size_t last_phase  # The place in `out` of the phase of a pulse that ends the wire, or else 0.


cdef int emit_as_pulse(
    Workspace* work, VirtualZ* pending, wire_t wire, const Record* gate
) except -1 nogil
cdef int make_real(Workspace* work, VirtualZ* pending, wire_t wire) except -1 nogil

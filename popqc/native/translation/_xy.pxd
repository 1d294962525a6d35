from popqc._core cimport Record, wire_t
from popqc.native.translation._speller cimport Speller


cdef bint put_as_xy(
    Speller* speller, const Record* gates, int size, const wire_t* wires
) except -1 nogil

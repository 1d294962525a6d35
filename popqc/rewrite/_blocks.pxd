from popqc.rewrite._networks cimport Networks
from popqc.rewrite._skeleton cimport Skeleton


cdef int rebuild_blocks(Skeleton* skeleton, Networks* networks) except -1 nogil

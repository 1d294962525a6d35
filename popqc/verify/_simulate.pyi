import numpy as np
from numpy.typing import NDArray

from popqc.records import Gates

def evolve(state: NDArray[np.complex128], gates: Gates) -> NDArray[np.complex128]: ...

"""Array types shared by the methods."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger]
Mask = NDArray[np.bool_]

"""The types that join the packages."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
#: A number, or one for each sample.
Value: TypeAlias = float | Array
#: The values of variables, by name.
Values: TypeAlias = Mapping[str, Value]
#: The samples of variables by name, as a caller may give them: as lists too, or as a DataFrame.
Samples: TypeAlias = Mapping[str, ArrayLike]

#: A function from arrays, passed by name, to an array with one result for each sample.
Model: TypeAlias = Callable[..., Any]

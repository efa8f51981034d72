"""Columns grow as the standard library's arrays, and are computed on as numpy's."""

from __future__ import annotations

from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray


def view(column: array[Any]) -> NDArray[Any]:
    """Without a copy. The column cannot grow until the view is gone."""
    return np.frombuffer(column, column.typecode)

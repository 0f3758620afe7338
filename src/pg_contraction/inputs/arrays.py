"""Gives a column of any library to NumPy, without losing its nulls."""

from typing import Any

import numpy
from numpy.typing import NDArray


def as_array(values: Any) -> NDArray[Any]:
    """Returns a column as a NumPy array.

    A null becomes None, NaN or pandas' NA. NumPy's own conversion may make it any value.
    """
    if numpy.ma.is_masked(values):
        return numpy.array(values.tolist(), object)
    if hasattr(getattr(values, "dtype", None), "pyarrow_dtype"):  # Arrow's, inside pandas
        values = getattr(values, "array", values).__arrow_array__()
    if hasattr(values, "to_pylist"):  # Arrow
        if hasattr(values.type, "index_type"):  # a dictionary, which may itself hold the null
            values = values.cast(values.type.value_type)
        if values.null_count:
            return numpy.fromiter(values.to_pylist(), object)
    array = numpy.asarray(values)
    is_series = hasattr(values, "dtype") and hasattr(values, "to_list")  # of pandas or Polars
    if is_series and array.dtype.kind == "f" and "float" not in str(values.dtype).lower():
        return numpy.fromiter(values.to_list(), object)  # integers, which a null has made floats
    return array

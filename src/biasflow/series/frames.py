"""Series in pandas: dates as the index, and a column for each station."""

from typing import Any

import pandas as pd
import xarray as xr

from biasflow.errors import InputError


def from_pandas(data: Any, role: str) -> Any:
    """Anything else stays as it is. `attrs` may state the `units`."""
    if not isinstance(data, pd.Series | pd.DataFrame):
        return data
    dates = data.index.to_timestamp() if isinstance(data.index, pd.PeriodIndex) else data.index
    if isinstance(dates, pd.DatetimeIndex):
        dates = dates.tz_localize(None)
    elif not isinstance(dates, xr.CFTimeIndex):
        raise InputError(f"the index of {role} holds no dates. Use pandas.to_datetime on it.")
    try:
        values = data.astype(float).to_numpy()
    except (TypeError, ValueError) as error:
        raise InputError(f"{role} must hold only numbers: {error}.") from None
    coords = {"time": dates.to_numpy()}
    if isinstance(data, pd.Series):
        name = data.name if isinstance(data.name, str) else None
        return xr.DataArray(values, coords, name=name, attrs=data.attrs)
    return xr.DataArray(values, coords | {"station": list(map(str, data))}, attrs=data.attrs)


def like(array: Any, given: Any) -> Any:
    """A result in the type that its input had. The members of an ensemble become columns."""
    if not isinstance(given, pd.Series | pd.DataFrame):
        return array
    if "member" in array.dims:
        found = array.to_series().unstack([dim for dim in array.dims if dim != "time"])
    elif isinstance(given, pd.Series):
        found = array.to_series().rename(given.name)
    else:
        found = array.transpose("time", "station").to_pandas().set_axis(given.columns, axis=1)
    if found.index.equals(from_pandas(given, "").indexes["time"]):
        found.index = given.index
    found.attrs = dict(array.attrs)
    return found

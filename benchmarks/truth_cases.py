"""Cases whose truth is known, from real data. `known_truth.py` scores methods on them.

There are three sorts: real pairs split in time; one model as another's gauge, with its true
future; and drawn years of real gauges, with a known fault and a known change.
"""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import lez
import numpy as np
import pandas as pd
import xarray as xr
from support import SHARED

DATA = SHARED / "data"
# A third of the places. They were named before any method was tried, and no setting rests on them.
SET_ASIDE = ("canada", "berlin", "bavaria", "zagros", "khorasan")
# By place: the data set, its stations, and the years from which months are drawn.
BASINS = {
    "south": ("iran_synop", "40845 40848 40859 40875", (2007, 2023)),
    "urmia": ("iran_synop", "40706 40710 40712 40713 40726 40727", (2007, 2023)),
    "caspian": ("iran_synop", "40718 40719 40732 40736", (2007, 2023)),
    "plateau": ("iran_synop", "40800 40821 40841", (2007, 2023)),
    "zagros": ("iran_synop", "40766 40768 40780 40782", (2007, 2023)),
    "khorasan": ("iran_synop", "40740 40743 40745 40762", (2007, 2023)),
    "lowlands": ("germany", "north", (1979, 2008)),
    "bavaria": ("germany", "south", (1979, 2008)),
}


class Case(NamedTuple):
    """Each series is by time and station. `future` is scored against `truth`."""

    place: str
    name: str
    variable: str
    gauge: xr.DataArray
    historical: xr.DataArray
    future: xr.DataArray
    truth: xr.DataArray
    # The true series of the training years' climate. Without it, the change is not scored.
    true_past: xr.DataArray | None = None
    kind: str = "projection"

    @property
    def years(self) -> int:
        return round(self.gauge.sizes["time"] / (30.4 * len(set(self.gauge["time.month"].values))))


def cases(set_aside: bool) -> Iterator[Case]:
    for make in (split_pairs, swapped_models, drawn_basins):
        yield from (case for case in make() if (case.place in SET_ASIDE) == set_aside)


def years(array: xr.DataArray, first: int, last: int) -> xr.DataArray:
    if "station" not in array.dims:
        array = array.expand_dims(station=["a"])
    array = array.reset_coords(drop=True).transpose("time", "station").astype(float)
    return array.sel(time=slice(str(first), str(last))).drop_attrs()


def table(file: str, calendar: str = "standard") -> xr.DataArray:
    rows = pd.read_csv(DATA / file, index_col=0, dtype=str).replace("Tr", "0").astype(float)
    time = pd.to_datetime(rows.index) if calendar == "standard" else None
    if time is None:
        time = xr.date_range(rows.index[0], periods=len(rows), calendar=calendar)
    return xr.DataArray(rows.to_numpy(), {"time": time.to_numpy(), "station": list(rows)})


def netcdf(file: str, variable: str) -> xr.DataArray:
    """In mm/day or degC."""
    array = xr.load_dataset(DATA / file)[variable].astype(float)
    array = array.rename(location="station") if "location" in array.dims else array
    if variable == "pr":
        return (array * (86400 if array.mean() < 0.01 else 1)).clip(0)
    return array - 273.15 * (array.mean() > 100)


def nearest(grid: xr.DataArray, places: pd.DataFrame) -> xr.DataArray:
    grid = grid.rename({dim: dim[:3] for dim in grid.dims if dim in ("latitude", "longitude")})
    at = {name: xr.DataArray(places[name].to_numpy(), dims="station") for name in ("lon", "lat")}
    return grid.sel(at, method="nearest").assign_coords(station=list(places["id"]))


def stations(data_set: str) -> pd.DataFrame:
    return pd.read_csv(DATA / data_set / "stations.csv", dtype={"id": str})


def german(end: str, count: int = 4) -> pd.DataFrame:
    """The northmost gauges, or the southmost that ERA5's cells cover; none on a mountain."""
    places = stations("germany").query("elevation < 800").sort_values("lat")
    return places.tail(count) if end == "north" else places.query("lat > 47.6").head(count)


def split_pairs() -> Iterator[Case]:
    def split(
        place: str, name: str, pair: list, *spans: tuple, kind: str = "projection"
    ) -> Iterator:
        variable, gauge, model = pair
        for train, test in spans:
            series = (years(*each) for each in ((gauge, *train), (model, *train), (model, *test)))
            label = f"{name}, {train[0]}-{train[1]}"
            yield Case(place, label, variable, *series, years(gauge, *test), kind=kind)

    for variable in ("pr", "tasmax", "tasmin"):
        gauge = lez.series("SAFRAN", 1959, 2019)[variable]
        for name in lez.MODELS:
            pair = [variable, gauge, lez.series(name, 1959, 2019)[variable]]
            spans = ((1971, 1995), (1996, 2019)), ((1971, 1980), (1981, 2010))
            yield from split("lez", name, pair, *spans)
    gauges, model = table("norway/gauges_pr.csv"), table("norway/model_pr_360day.csv", "360_day")
    for station in gauges["station"].values:
        pair = ["pr", gauges.sel(station=[station]), model.sel(station=[station])]
        yield from split("norway", station, pair, ((1961, 1975), (1976, 1990)))
    places = stations("iberia").iloc[::2]
    for variable in ("pr", "tas"):
        gauges = table(f"iberia/gauges_{variable}.csv").sel(station=list(places["id"]))
        for name, kind in (("cnrm-cm5_historical", "projection"), ("ncep", "reanalysis")):
            pair = [
                variable,
                gauges,
                nearest(netcdf(f"iberia/{name}_{variable}.nc", variable), places),
            ]
            yield from split("iberia", name, pair, ((1983, 1992), (1993, 2001)), kind=kind)
    for variable in ("pr", "tasmax"):
        files = "canada/ahccd_1950-2013.nc", "canada/CanESM2_1950-2100.nc"
        pair = [variable, *(netcdf(file, variable).sel(station=["Vancouver"]) for file in files)]
        spans = (
            ((1950, 1981), (1982, 2012)),
            ((1982, 2012), (1950, 1981)),
            ((1970, 1981), (1982, 2012)),
        )
        yield from split("canada", "Vancouver", pair, *spans)
    for variable in ("pr", "tas"):
        pair = [
            variable,
            berlin("obs-hist_1979-2014", variable),
            berlin("sim-hist_1979-2014", variable),
        ]
        yield from split(
            "berlin", "ISIMIP", pair, ((1979, 1998), (1999, 2014)), ((2005, 2014), (1979, 2004))
        )
    places = german("south")
    gauges = table("germany/gauges_tas.csv").sel(station=list(places["id"]))
    pair = ["tas", gauges, nearest(netcdf("germany/era5_tas.nc", "t2m"), places)]
    spans = ((1979, 1998), (1999, 2008)), ((1999, 2008), (1979, 1998))
    yield from split("bavaria", "ERA5", pair, *spans, kind="reanalysis")


def berlin(name: str, variable: str) -> xr.DataArray:
    grid = netcdf(f"isimip/{name}.nc", variable)
    return grid.isel(lat=0, drop=True).rename(lon="station").assign_coords(station=["a", "b"])


def swapped_models() -> Iterator[Case]:
    def swap(
        place: str, variable: str, runs: dict, firsts: tuple, last: int, future: tuple
    ) -> Iterator:
        for one, other in (list(runs), list(runs)[::-1]):
            for first in firsts:
                gauge, past = (years(runs[name], first, last) for name in (one, other))
                ahead = (years(runs[name], *future) for name in (other, one))
                label = f"{other} for {one}, {first}-{last}"
                yield Case(place, label, variable, gauge, past, *ahead, gauge)

    for variable in ("pr", "tasmax", "tasmin"):
        runs = {name: lez.series(name, 1971, 2099)[variable] for name in lez.MODELS}
        yield from swap("lez", variable, runs, (1971, 1994), 2005, (2070, 2099))
    for variable in ("pr", "tasmax"):
        model = netcdf("canada/CanESM2_1950-2100.nc", variable)
        runs = {name: model.sel(station=name) for name in ("Vancouver", "Kugluktuk")}
        yield from swap("canada", variable, runs, (1976, 1994), 2005, (2071, 2100))


def drawn(pool: xr.DataArray, first: int, count: int, rng: np.random.Generator) -> xr.DataArray:
    """Independent years of one climate: each month is that month of a random year."""
    months: dict[int, list] = {month: [] for month in range(1, 13)}
    key = 100 * pool["time.year"].values + pool["time.month"].values
    for each in np.unique(key):
        values = pd.DataFrame(pool.values[key == each])
        if values.isna().mean().max() < 0.1:
            months[each % 100].append(
                values.ffill().bfill().to_numpy()[: 28 if each % 100 == 2 else 31]
            )
    chosen = [months[m][rng.integers(len(months[m]))] for _ in range(count) for m in months]
    time = xr.date_range(f"{first}-01-01", periods=365 * count, calendar="noleap")
    return xr.DataArray(np.concatenate(chosen), {"time": time, "station": pool["station"].values})


def pool_of(place: str, variable: str) -> xr.DataArray:
    data_set, ids, span = BASINS[place]
    names = list(german(ids)["id"]) if data_set == "germany" else ids.split()
    pool = years(table(f"{data_set}/gauges_{variable}.csv").sel(station=names), *span)
    return pool.where(
        (pool >= 0) & (pool < 200) if variable == "pr" else (pool > -30) & (pool < 55)
    )


def one_cell(rain: xr.DataArray) -> xr.DataArray:
    return 0 * rain + rain.mean("station")


def anomaly(series: xr.DataArray) -> xr.DataArray:
    return (series.groupby("time.month") - series.groupby("time.month").mean()).drop_vars("month")


# By name: the model's fault, the true change, the gauges' years, and whether one station is alone.
OF_RAIN = {
    "half the rain": (lambda x: x / 2, 1.2, 30, True),
    "one cell": (one_cell, 0.85, 30, False),
    "one cell, short": (one_cell, 1.15, 10, False),
    "drizzle, a month late": (
        lambda x: (x**0.7 + 0.3 * one_cell(x) + 0.2).roll(time=30),
        0.8,
        20,
        False,
    ),
    "perfect": (lambda x: x, 1.0, 30, True),
}
OF_TEMPERATURE = {
    "3 degrees warm": (lambda x: x + 3, 2, 30, True),
    "another climate": (lambda x: 0.7 * x.roll(station=1) - 2, 4, 30, False),
    "too variable, late, short": (lambda x: (x + 0.4 * anomaly(x)).roll(time=15), 3, 10, True),
    "perfect": (lambda x: x, 4, 20, True),
}


def drawn_basins() -> Iterator[Case]:
    for place, (data_set, *_) in BASINS.items():
        temperature = "tas" if data_set == "germany" else "tasmax"
        for variable, faults in (("pr", OF_RAIN), (temperature, OF_TEMPERATURE)):
            pool, changed = pool_of(place, variable), np.multiply if variable == "pr" else np.add
            for name, (fault, change, count, alone) in faults.items():
                rng = np.random.default_rng(zlib.crc32(f"{place} {variable} {name}".encode()))
                gauge, past = (drawn(pool, 2006 - count, count, rng) for _ in range(2))
                future, climate = drawn(pool, 2071, 30, rng), drawn(pool, 2071, 100, rng)
                series = (
                    gauge,
                    fault(past),
                    changed(fault(future), change),
                    changed(climate, change),
                )
                kept = (each.isel(station=[0]) if alone else each for each in (*series, climate))
                yield Case(place, name, variable, *kept)

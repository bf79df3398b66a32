"""The recommended series, fixed methods and ibicus, against known truths. It needs ../shared.

    PYTHONPATH=tests python benchmarks/known_truth.py              # two thirds of the places
    PYTHONPATH=tests python benchmarks/known_truth.py --set-aside  # the other third, with ibicus

Each error is in per cent, and 1 degC counts as 10%. docs/methods/defaults.md says what they are.
"""

import argparse
import logging
import warnings
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import energy_distance
from stages import corrected, judged, recommended
from truth_cases import Case, cases

import biasflow
from biasflow.runtime import layout

# Beside those of the default list.
FIXED = {
    "qdm, month": ("qdm", {}),
    "eqm, month": ("eqm", {}),
    "isimip": ("isimip", {"group": 61, "group_step": 15}),
}
# A case's corrected training years, and its corrected future.
Delivered = tuple[xr.DataArray, xr.DataArray]


def errors(case: Case, past: xr.DataArray, future: xr.DataArray) -> dict[str, float]:
    rain, truth = case.variable == "pr", case.truth
    past, future = (each.transpose("time", "station") for each in (past, future))

    def off(ours: xr.DataArray, true: xr.DataArray) -> float:
        return float(abs(100 * (ours / true - 1) if rain else 10 * (ours - true)).mean())

    def highest(series: xr.DataArray, days: int = 1) -> xr.DataArray:
        return series.rolling(time=days).mean().groupby("time.year").max().mean("year")

    found = {"distribution": distribution(future, truth)}
    found["total"] = off(future.mean("time"), truth.mean("time"))
    sides = (1,) if rain else (1, -1)
    found["extremes"] = np.mean([off(highest(s * future), highest(s * truth)) for s in sides])
    if rain and truth.sizes["station"] > 1:
        ours, true = (each.mean("station", skipna=False) for each in (future, truth))
        found["basin"] = np.mean([off(highest(ours, n), highest(true, n)) for n in (1, 5)])
    if case.true_past is not None:
        change = np.divide if rain else np.subtract
        ours, true = (
            change(after.mean("time"), before.mean("time"))
            for after, before in ((future, past), (truth, case.true_past))
        )
        found["change"] = off(ours, true)
    return found | {"error": np.mean(list(found.values()))}


def distribution(ours: xr.DataArray, truth: xr.DataArray) -> float:
    """The root of the Cramér distance within calendar months, as a share of the truth's spread."""
    months, found = [each["time.month"].values for each in (ours, truth)], []
    for a, b in zip(ours.values.T, truth.values.T, strict=True):
        distance = spread = 0.0
        for month in np.unique(months[1]):
            x, y = (v[(m == month) & ~np.isnan(v)] for v, m in zip((a, b), months, strict=True))
            shares = np.arange(1, y.size) / y.size
            distance += energy_distance(x, y) ** 2 / 2
            spread += np.diff(np.sort(y)) @ (shares * (1 - shares))
        found.append(100 * np.sqrt(distance / spread))
    return np.mean(found)


def by_the_workflow(case: Case) -> Iterator[tuple[str, Delivered]]:
    """A study that names no methods, and sees nothing of the truth."""
    units = {"units": "mm/day" if case.variable == "pr" else "degC"}
    for name in ("gauge", "historical", "future"):
        getattr(case, name).rename(case.variable).assign_attrs(units).to_netcdf(f"{name}.nc")
    pd.DataFrame({"id": case.gauge["station"]}).to_csv("stations.csv", index=False)
    runs = {run: {"path": f"{run}.nc"} for run in ("historical", "future")}
    study = {"kind": case.kind, "variable": case.variable, "stations": "stations.csv"}
    study |= {"observed": {"path": "gauge.nc"}, "models": {"M": {"runs": runs}}}
    results = recommended(judged(corrected(study)))
    choice = results.table("recommendation")["method"].item()
    files = {"raw": layout.RAW, f"recommended ({choice})": layout.RECOMMENDED}
    for method, pattern in (
        files | dict.fromkeys(results.study["methods"], layout.CORRECTED)
    ).items():
        paths = (results.path(pattern, model="M", run=run, method=method) for run in runs)
        yield method, tuple(map(xr.load_dataarray, paths))


def by_a_method(case: Case, method: str, options: dict) -> Delivered:
    given = {"observed": case.gauge, "historical": case.historical, "variable": case.variable}
    runs = case.historical, case.future
    return tuple(biasflow.correct(method, run, **given, **options) for run in runs)


def by_ibicus(case: Case, method: str) -> Delivered:
    """With its defaults, in SI units, and without the gauge's gaps."""
    from ibicus import debias

    rain = case.variable == "pr"
    tool = getattr(debias, method).from_variable("pr" if rain else "tas")
    factor, shift = (1 / 86400, 0) if rain else (1, 273.15)

    def one(run: xr.DataArray, station: str) -> np.ndarray:
        three = [a.sel(station=station).dropna("time") for a in (case.gauge, case.historical, run)]
        values = ((each.values * factor + shift)[:, None, None] for each in three)
        names = "time_obs", "time_cm_hist", "time_cm_future"
        times = {n: np.array(list(a.indexes["time"])) for n, a in zip(names, three, strict=True)}
        np.random.seed(0)  # noqa: NPY002
        return (tool.apply(*values, progressbar=False, **times).ravel() - shift) / factor

    def whole(run: xr.DataArray) -> xr.DataArray:
        return run.copy(data=np.column_stack([one(run, each) for each in run["station"].values]))

    return case.historical if case.true_past is None else whole(case.historical), whole(case.future)


def rows_of(case: Case, tools: list[str]) -> Iterator[dict]:
    series = {f"ibicus {m}": by_ibicus(case, m) for m in ("ISIMIP", "CDFt") if "ibicus" in tools}
    if "biasflow" in tools:
        series |= {label: by_a_method(case, *entry) for label, entry in FIXED.items()}
        with TemporaryDirectory() as folder, chdir(folder):
            series |= dict(by_the_workflow(case))
    about = {"place": case.place, "case": case.name, "variable": case.variable, "years": case.years}
    for label, delivered in series.items():
        method, _, choice = label.removesuffix(")").partition(" (")
        yield about | {"method": method, "choice": choice} | errors(case, *delivered)


def summary(table: pd.DataFrame) -> str:
    aspects = ["error", "distribution", "total", "extremes", "basin", "change"]
    sort = np.where(table["variable"] == "pr", "rain", "temperature")
    means = table.groupby([sort, "method"])[aspects].mean()
    wide = table.pivot(
        index=["place", "case", "variable", "years"], columns="method", values="error"
    )
    ratio = (wide["recommended"] / wide["anchored"]).loc[:, :, :, 20:]
    return (
        f"{means.round(2).to_string()}\n\nAll {len(wide)} cases:\n"
        f"{wide.dropna(axis=1).mean().sort_values().round(2).to_string()}\n\n"
        f"Chosen: {table['choice'].replace('', None).value_counts().to_dict()}\n"
        f"With 20 years or more, at worst {ratio.max():.2f} times the default's error."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--set-aside", action="store_true")
    parser.add_argument("--tools", nargs="+", choices=["biasflow", "ibicus"])
    parser.add_argument("--csv", type=Path, help="keep every case's errors in this file")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    tools = options.tools or ["biasflow", "ibicus"][: 1 + options.set_aside]
    table = pd.DataFrame(row for case in cases(options.set_aside) for row in rows_of(case, tools))
    if options.csv:
        table.to_csv(options.csv, index=False)
    print(summary(table) if "biasflow" in tools else "")

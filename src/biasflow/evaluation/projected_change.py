"""What the recommended series project: for each model, and over all of them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from biasflow.evaluation.change_signal import before_and_after, change_of, cut_pairs, periods_of
from biasflow.evaluation.results import Results
from biasflow.evaluation.trends import trend
from biasflow.runtime import layout
from biasflow.scores.indices import INDICES, by_year, indices_with
from biasflow.series.aggregate import annual
from biasflow.series.dates import MONTH_NAMES
from biasflow.series.record import Floats, Record, mean

NUMBERS = ["change", "low", "high", "agreeing", "units", "models", "raw_change", "past", "future"]
SPANS = ["first_year", "last_year", "past_first_year", "past_last_year"]
TREND = ["first_year", "last_year", "z", "p", "slope_per_year", "raw_slope_per_year", "note"]
# A model's run and period as pairs of column and value; "subset" or "index"; and which one.
Measure = tuple[tuple[tuple[str, Any], ...], str, str]


class Names(NamedTuple):
    """What the tables call the mean of the stations, and the median of the models."""

    basin: str
    ensemble: str


def names_of(results: Results) -> Names:
    """A station or model of the user's keeps its name."""
    return Names(
        "basin_mean" if "basin" in results.stations["id"].array else "basin",
        "ensemble_median" if "ensemble" in results.models else "ensemble",
    )


def recommended_method(results: Results) -> str:
    return str(results.table("recommendation")["method"].iloc[0])


def recommended(results: Results, model: str, run: str) -> Record:
    path = results.path(layout.RECOMMENDED, model=model, run=run)
    return results.records(path)[0]


def own_models(results: Results) -> list[str]:
    """Without those that are combined from the others, which would count twice."""
    return [name for name, model in results.study["models"].items() if "components" not in model]


def change_tables(results: Results) -> dict[str, pd.DataFrame]:
    """projected_change and projected_indices."""
    found = measured(results, recommended_method(results))
    found = {key: with_basin(known) for key, known in found.items()}
    return as_tables(results, found, [names_of(results).basin, *results.observed.stations])


def with_basin(values: Floats) -> Floats:
    return np.column_stack([mean(values), values])


def change_slices(results: Results) -> Iterator[dict[str, pd.DataFrame]]:
    """`change_tables` slice by slice. The basin's rows of a divided study come last."""
    if "slices" not in results.study:
        yield change_tables(results)
        return
    method, totals = recommended_method(results), dict[Measure, Floats]()
    for part in results.slices():
        found = measured(part, method)
        yield as_tables(results, found, part.observed.stations)
        for key, known in found.items():
            both = np.stack([np.nan_to_num(known), ~np.isnan(known)])
            totals[key] = totals.get(key, 0) + both.sum(axis=2, keepdims=True)
    basin = {key: sums / np.where(n > 0, n, np.nan) for key, (sums, n) in totals.items()}
    yield as_tables(results, basin, [names_of(results).basin])


def measured(results: Results, method: str) -> dict[Measure, Floats]:
    """Past, future, raw past and raw future, at the gauged stations that have all four."""
    measures = {}
    for labels, corrected, raw in periods(results, method):
        for key, measure in (("subset", means), ("index", indices)):
            found = [measure(results, labels["model"], each) for each in (*corrected, *raw)]
            for name in (name for name in found[0] if all(name in each for each in found)):
                values = np.array([each[name] for each in found])
                values[:, np.isnan(values).any(axis=0) | ~results.gauged] = np.nan
                measures[tuple(labels.items()), key, name] = values
    return measures


def as_tables(
    results: Results, measures: dict[Measure, Floats], stations: Sequence[str]
) -> dict[str, pd.DataFrame]:
    parts: dict[str, list[pd.DataFrame]] = {"subset": [], "index": []}
    for (labels, key, name), values in measures.items():
        rows = change_rows(results, key, name, values)
        parts[key].append(rows.assign(station=list(stations), **dict(labels)))
    return {
        "projected_change": with_ensemble(results, parts["subset"], "subset"),
        "projected_indices": with_ensemble(results, parts["index"], "index"),
    }


def periods(
    results: Results, method: str
) -> Iterator[tuple[dict[str, Any], list[Record], list[Record]]]:
    """Labels; the recommended series in the calibration years and in a period; the raw ones."""
    for model in own_models(results):
        calibration = results.plan(model).calibration
        for run in results.runs(model):
            if not (spans := periods_of(results, model, run)):
                continue
            if results.declares(model, method, "replays_observed"):
                ours = before_and_after(results, model, method, run, spans)
            else:
                past, whole = (recommended(results, model, each) for each in ("historical", run))
                ours = cut_pairs(results, model, past, whole, spans)
            theirs = before_and_after(results, model, "raw", run, spans)
            for (period, *corrected), (_, *raw) in zip(ours, theirs, strict=True):
                years = spans[period][0], spans[period][-1], calibration[0], calibration[-1]
                labels = {"model": model, "run": run, "period": period}
                yield labels | dict(zip(SPANS, years, strict=True)), corrected, raw


def means(results: Results, model: str, record: Record) -> dict[str, Floats]:
    """By station: over all days, and over those of each month and season."""
    subsets = {"all": record} | {
        name: record.in_months(months)
        for name, months in (
            {name: [month] for month, name in enumerate(MONTH_NAMES, 1)} | results.study["seasons"]
        ).items()
    }
    return {name: mean(part.values, (1, 2)) for name, part in subsets.items() if len(part.dates)}


def indices(results: Results, model: str, record: Record) -> dict[str, Floats]:
    """By station, the mean of the complete years. Monthly series have none."""
    return {
        name: mean(by_year(index, record, results.plan(model).first_month), (1, 2))
        for name, index in indices_with(results.study.get("indices", {})).items()
        if index.variable == results.study["variable"] and len(record.dates)
        if not record.dates.monthly
    }


def change_rows(results: Results, key: str, name: str, values: Floats) -> pd.DataFrame:
    past, future, raw_past, raw_future = values
    in_days = key == "index" and INDICES[name].units == "days"
    relative = results.variable.ratio and not in_days
    return pd.DataFrame(
        {
            key: name,
            "change": change_of(past, future, ratio=relative),
            "raw_change": change_of(raw_past, raw_future, ratio=relative),
            "past": past,
            "future": future,
            "units": "days" if in_days else results.variable.change_units,
        }
    )


def with_ensemble(results: Results, parts: list[pd.DataFrame], key: str) -> pd.DataFrame:
    """The models' rows under their median, its range, and how many of them share its sign."""
    labels = ["run", "period", "station", key]
    columns = ["variable", *labels, "model", *NUMBERS, *SPANS]
    if not parts:
        return pd.DataFrame(columns=columns)
    rows = pd.concat(parts, ignore_index=True).dropna(subset="change")
    median = rows.groupby(labels)["change"].transform("median")
    groups = rows.assign(agrees=np.sign(rows["change"]) == np.sign(median)).groupby(
        labels, sort=False, as_index=False
    )
    ensemble = groups.agg(
        **{name: (name, "median") for name in ("change", "raw_change", "past", "future")},
        **{name: (name, "min" if "first" in name else "max") for name in SPANS},
        low=("change", "min"),
        high=("change", "max"),
        agreeing=("agrees", "sum"),
        models=("change", "size"),
        units=("units", "first"),
    )
    table = pd.concat([ensemble.assign(model=names_of(results).ensemble), rows], ignore_index=True)
    table = table.assign(variable=results.study["variable"])
    return table[columns].astype({"agreeing": "Int64", "models": "Int64"})


def basin_years(results: Results) -> pd.DataFrame:
    """The basin's annual totals or means. A method that replays the observations has no years."""
    method, parts = recommended_method(results), []
    for model in own_models(results):
        for run in results.runs(model):
            raw = basin_mean(results, partial(Results.series, model=model, run=run))
            replays = results.declares(model, method, "replays_observed")
            read = partial(recommended, model=model, run=run)
            ours = np.nan if replays else basin_mean(results, read)
            rows = pd.DataFrame({"value": ours, "raw": raw}).dropna(how="all")
            parts.append(rows.reset_index().assign(model=model, run=run))
    table = pd.concat(parts).assign(variable=results.study["variable"])
    return table[["variable", "model", "run", "year", "value", "raw"]]


def basin_mean(results: Results, read: Callable[[Results], Record]) -> pd.Series:
    """By year, where every station that has gauge values and a series has a complete year."""
    return annual_values(results, read).dropna(axis=1, how="all").mean(axis=1, skipna=False)


def annual_values(results: Results, read: Callable[[Results], Record]) -> pd.DataFrame:
    """Totals or means by year and gauged station, of the series that `read` takes from results."""
    pieces = []
    for part in results.slices():
        years, values = annual(read(part).ensemble_mean(), total=results.rain)
        pieces.append(pd.DataFrame(values[:, 0].T, pd.Index(years, name="year")))
    table = pd.concat(pieces, axis=1, ignore_index=True, sort=True)
    return table * np.where(results.gauged, 1, np.nan)


def basin_trends(results: Results, years: pd.DataFrame) -> pd.DataFrame:
    """Of each model, and of the models' median in the years that all of a run's models have."""
    rows, test = [], results.study["trends"]["test"]
    for run, part in years.groupby("run", sort=False):
        wide = [part.pivot(index="year", columns="model", values=key) for key in ("value", "raw")]
        for table in wide:
            table.insert(0, names_of(results).ensemble, table.median(axis=1, skipna=False))
        for model in wide[0]:
            ours, raw = (trend(t.index.to_numpy(), t[model].to_numpy(float), test) for t in wide)
            labels = {"variable": results.study["variable"], "run": run, "model": model}
            rows.append(labels | ours | {"raw_slope_per_year": raw["slope_per_year"]})
    table = pd.DataFrame(rows, columns=["variable", "run", "model", *TREND])
    return table.astype({"first_year": "Int64", "last_year": "Int64"})

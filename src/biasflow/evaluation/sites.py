"""How good a series at a site is: each gauge is left out in turn, and treated as a site."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.engine.folds import training_pair
from biasflow.engine.network import PLACE, Network, month_means
from biasflow.errors import InputError
from biasflow.evaluation.refitting import refitted
from biasflow.evaluation.results import Results
from biasflow.inputs.sites import BORROWED, read_sites
from biasflow.runtime import layout
from biasflow.runtime.storage import declared
from biasflow.scores.cramer import cramer, pairs_of
from biasflow.series.aggregate import at_common_step
from biasflow.series.record import Floats, Record, mean
from biasflow.series.variables import Variable

# Of equal scores, the first is delivered.
WAYS = ("regional", "nearest_gauge", "raw")
MOST_SCORED = 200
WET_MM = 1.0
# A site is far if its nearest gauge is so many times as far as a gauge's usually is.
FAR_SPACINGS, NEVER_FAR_KM, FAR_METRES = 3, 10.0, 200.0


def network_of(results: Results, model: str) -> Network:
    plan, sides = results.plan(model), at_common_step(results.observed, results.series(model))
    gauges, modelled = (plan.cut(each, plan.calibration) for each in sides)
    try:
        network = Network(
            gauges, modelled, results.stations, results.variable, same_days=results.kind.paired
        )
    except InputError as error:
        raise InputError(f"study {results.study['name']}: {error}") from None
    if borrowed(results, model).any():  # its mean at another place tells nothing of a site
        network.modelled[:] = np.nan
    return network


def borrowed(results: Results, model: str) -> np.ndarray:
    path = declared(results.path(layout.RAW_SITES, model=model, run="historical"))
    with xr.open_dataset(path, decode_times=False) as file:
        return file[BORROWED].values.astype(bool)


def site_tables(results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """site_scores.csv and sites.csv."""
    networks = {model: network_of(results, model) for model in results.models}
    scores = pd.concat(left_out_scores(results, *each) for each in networks.items())
    scores.insert(0, "variable", results.study["variable"])
    lent = np.any([borrowed(results, model) for model in networks], axis=0)
    sites = read_sites(results.study["sites"]).assign(**{BORROWED: np.where(lent, "yes", "no")})
    return scores, described(sites, networks[results.models[0]])


def left_out_scores(results: Results, model: str, network: Network) -> pd.DataFrame:
    """Where sites have to borrow the model's series, so does the gauge that is left out."""
    plan, count = results.plan(model), len(network.stations)
    rows = np.unique(np.linspace(0, count - 1, min(count, MOST_SCORED)).round().astype(int))
    places = network.stations.iloc[rows]
    ids = sources = tuple(places["id"])
    if borrowed(results, model).any():
        nearest = (network.around(network.places[row], row)[0][0] for row in rows)
        sources = tuple(network.gauges.stations[row] for row in nearest)
    raw = replace(plan.cut(results.series(model), plan.calibration).at(sources), stations=ids)
    tables = []
    for way in WAYS:
        series = raw
        if way != "raw":
            reference = network.reference(places, raw, regional=way == "regional", left_out=True)
            series = refitted(results, model, raw, reference, raw)
        pair = at_common_step(network.gauges.at(ids), series)
        truth, series = training_pair(results.study, plan, plan.calibration, *pair)
        tables.append(errors(series, truth, results.variable, same_days=results.kind.paired))
    overall = pd.DataFrame([table.abs().mean() for table in tables])
    overall["monthly_cramer"] = [table["monthly_cramer"].mean() for table in tables]
    labels: dict = {"model": model, "method": WAYS, "scope": "overall", "station": ""}
    labels["delivered"] = np.where(overall.index == best_of(overall), "yes", "no")
    parts = [pd.DataFrame(labels).join(overall)]
    for way, table in zip(WAYS, tables, strict=True):
        labels = {"model": model, "method": way, "scope": "station", "station": ids}
        parts.append(pd.DataFrame(labels).join(table))
    return pd.concat(parts)


def best_of(overall: pd.DataFrame) -> int:
    """The raw model stands unless it is beaten in both the means and the distribution."""
    scores = overall[["monthly_mean_error", "monthly_cramer"]].round(12)
    better = scores[(scores < scores.loc[WAYS.index("raw")]).all(axis=1)]
    return int(better["monthly_mean_error"].idxmin()) if len(better) else WAYS.index("raw")


def errors(series: Record, truth: Record, variable: Variable, *, same_days: bool) -> pd.DataFrame:
    """By station. A bias is in the units of a change."""
    months = np.intersect1d(series.dates.month, truth.dates.month)
    ours, theirs = (flat(each)[0] for each in (series, truth))

    def bias(found: Floats, wanted: Floats) -> Floats:
        ratio = found / np.where(wanted > 0, wanted, np.nan)
        return 100 * (ratio - 1) if variable.ratio else found - wanted

    distances = [
        cramer(pairs_of(*flat(series.in_months([m])), *flat(truth.in_months([m])))) for m in months
    ]
    scores = {
        "monthly_cramer": mean(np.hstack(distances)),
        "monthly_mean_error": mean(abs(month_means(series, months) - month_means(truth, months))),
        "bias": bias(mean(ours), mean(theirs)),
        "p99_bias": bias(*(np.nanquantile(each, 0.99, axis=1) for each in (ours, theirs))),
    }
    if variable.dry_days and not truth.dates.monthly:
        scores["wet_days_bias"] = bias(*(mean((x >= WET_MM) + 0 * x) for x in (ours, theirs)))
    if same_days:
        scores["rmse"] = np.sqrt(mean((series.values - truth.values) ** 2, axis=(1, 2)))
    return pd.DataFrame(scores)


def flat(record: Record) -> tuple[Floats, np.ndarray]:
    """The members end to end, and each value's year."""
    years = np.tile(record.dates.year, len(record.members))
    return record.values.reshape(len(record.stations), -1), years


def described(sites: pd.DataFrame, network: Network) -> pd.DataFrame:
    """Each site's nearest gauge, and why the scores may not hold for it."""
    spacing = [network.around(place, row)[1][0] for row, place in enumerate(network.places)]
    far_km = max(FAR_SPACINGS * float(np.median(spacing)), NEVER_FAR_KM)

    def rows() -> Iterator[tuple[str, float, float, str]]:
        for place in sites[PLACE].to_numpy(float):
            near, apart = network.around(place)
            heights = pd.Series(network.places[near, 2])
            beyond = place[2] - np.clip(place[2], heights.min(), heights.max())
            found = {
                "far": apart[0] > far_km,
                "high": beyond > FAR_METRES,
                "low": beyond < -FAR_METRES,
                "no_elevation": np.isnan(place[2]) and heights.notna().any(),
            }
            caution = " ".join(name for name, holds in found.items() if holds)
            yield network.stations["name"][near[0]], apart[0], beyond, caution

    columns = ["nearest_gauge", "distance_km", "metres_beyond", "caution"]
    return sites.join(pd.DataFrame(rows(), columns=columns))

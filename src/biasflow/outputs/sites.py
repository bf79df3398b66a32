"""sites/<model>/<run>.nc: the series to use where there is no gauge."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.engine.temperature_order import in_order
from biasflow.evaluation.analogues import reordered
from biasflow.evaluation.refitting import portable_method, refitted
from biasflow.evaluation.results import Results
from biasflow.evaluation.sites import network_of
from biasflow.inputs.sites import BORROWED, read_sites
from biasflow.runtime import layout
from biasflow.runtime.storage import save_array, slices_of
from biasflow.series.record import Record
from biasflow.series.sun import under_the_sun
from biasflow.study.sites import ANYWHERE

AT_ONCE = 100
REASONS = {
    "regional": "Fitted on the climate that the gauges around each site give.",
    "nearest_gauge": "Fitted on the nearest gauge, which did best where gauges were left out.",
    "raw": "No correction beat the raw model where gauges were left out.",
}


class AtSites(Results):
    """The results as an export sees them, with the sites for stations."""

    @cached_property
    def stations(self) -> pd.DataFrame:
        return read_sites(self.study["sites"])

    def record(self, series: xr.DataArray | Record, path: str) -> Record:
        return series if isinstance(series, Record) else Record.of(series)


def deliver_sites(results: Results, model: str, run: str, bounds: dict[str, str]) -> None:
    """`bounds` are the job's named inputs, among which are any bounding temperatures."""
    study = results.study
    way = results.table("site_scores", model=model, delivered="yes")["method"].iloc[0]
    array, method = results.array(results.path(layout.RAW_SITES, model=model, run=run)), "raw"
    if way != "raw":
        array = corrected(results, model, run, array, regional=way == "regional")
        method = portable_method(results, model) or ANYWHERE["method"]
    array = in_order(array.drop_vars(BORROWED), bounds, study["piece"], replays=False)
    array = under_the_sun(array, study["variable"]).assign_attrs(method=method, site_estimate=way)
    about = {"recommended_method": method, "reason": REASONS[way]}
    save_array(array, results.path(layout.SITES, model=model, run=run), study["origin"], about)


def corrected(
    results: Results, model: str, run: str, raw: xr.DataArray, *, regional: bool
) -> xr.DataArray:
    """Where the gauges' series get their dependence restored, the sites' follow the same days."""
    network, sites = network_of(results, model), read_sites(results.study["sites"])
    plan, past = results.plan(model), results.path(layout.RAW_SITES, model=model, run="historical")
    sides = [Record.of(raw), Record.of(raw if run == "historical" else results.array(past))]
    days, parts = None, []
    if results.table("recommended_methods", model=model).iloc[0].get("dependence") == "restored":
        with np.load(results.path(layout.ANALOGUES)) as file:
            days = file[f"{model}/{run}"]
    for rows in slices_of(len(sites), -(-len(sites) // AT_ONCE)):
        simulated, historical = (each.at(each.stations[rows]) for each in sides)
        training = plan.cut(historical, plan.calibration)
        reference = network.reference(sites[rows], training, regional=regional)
        part = refitted(results, model, simulated, reference, historical)
        parts.append(part if days is None else reordered(part, reference, days))
    values = np.concatenate([part.values for part in parts])
    return replace(parts[0], values=values, stations=sides[0].stations).to_array(raw)

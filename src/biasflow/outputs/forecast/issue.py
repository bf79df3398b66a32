"""One start of one model, from the new files to its scenarios and chances."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.engine.jobs import combine
from biasflow.errors import InputError, listed
from biasflow.evaluation.chances import chance_table
from biasflow.evaluation.issuing import Issuer
from biasflow.evaluation.results import Results
from biasflow.evaluation.scenarios import Forecasts, chosen_methods
from biasflow.evaluation.seasonal.forecast import NEEDS, calibrated_table, outlook
from biasflow.inputs.arrivals import keep, read_gauges, read_new, shortfalls, with_kept
from biasflow.inputs.quality.series import gauge_findings
from biasflow.inputs.readers.stations import read_stations
from biasflow.outputs.scenarios import labelled, scenarios_of
from biasflow.series.dates import Dates
from biasflow.series.record import Record
from biasflow.study.leads import leads_of

RERUN = "Run the study again, and then repeat this command."
RECENT_DAYS = 31


@dataclass
class Part:
    """One variable. Records are by the names that the study's models have at each lead."""

    results: Results
    gauges: Record
    arrived: dict[str, Record] = field(default_factory=dict)  # all that the files hold
    faults: dict[str, str] = field(default_factory=dict)  # why a lead could not be read
    today: dict[str, Record] = field(default_factory=dict)
    kept: dict[str, Record] = field(default_factory=dict)
    methods: dict[int, str] = field(default_factory=dict)  # by lead
    cautions: list[str] = field(default_factory=list)

    def lead(self, model: str) -> int:
        return self.results.study["models"][model]["lead_days"]

    def titled(self, model: str) -> str:
        settings = self.results.study["models"][model]
        day = f", day {settings['lead_days']}," * ("lead_of" in settings)
        return f"{self.results.study['variable']} of {settings.get('lead_of', model)}{day}"


def arrive(results: Results, files: Mapping[str, Sequence[str]]) -> Part:
    """Read the gauges, and the files of each model of the study file at each of its leads."""
    study, stations = results.study, read_stations(results.study["stations"])
    if tuple(stations["id"]) != results.observed.stations:
        raise InputError(f"{study['stations']} has other stations than the results. {RERUN}")
    part = Part(results, read_gauges(study, stations))
    for name, patterns in files.items():
        models = list(leads_of(study).get(name, {}).values())
        for model in models:
            try:
                part.arrived[model] = read_new(study, model, patterns, stations)
            except InputError as error:
                part.faults[model] = str(error)
        if models and set(models) <= set(part.faults):
            raise InputError(part.faults[models[0]])
    return part


def has_no_leads(part: Part) -> bool:
    """Whether a model's leads all read the same: its file is then one forecast with plain dates."""
    return any(
        np.array_equal(one.dates.key, other.dates.key)
        and np.array_equal(one.values, other.values, equal_nan=True)
        for leads in leads_of(part.results.study).values()
        for one, other in pairwise(part.arrived[m] for m in leads.values() if m in part.arrived)
    )


def latest_start(part: Part) -> int:
    """In days since 1970. That of a seasonal forecast is the first day that it forecasts."""
    if part.results.kind.by_season:
        model, record = next(iter(part.arrived.items()))
        years = record.dates.season_year(part.results.plan(model).first_month)
        return record.dates.ordinal[years == years[-1]][0]
    start = max(r.dates.ordinal[-1] - part.lead(m) + 1 for m, r in part.arrived.items())
    if has_no_leads(part) or start > np.datetime64("today").astype(int) + 1:
        raise InputError(
            "the new file has dates but no forecast steps, or starts in the future. If it is one "
            "forecast, say which date is its day 1, as in --start 2024-03-21."
        )
    return start


def take_start(part: Part, start: int) -> Iterator[str]:
    """Fill in `today` and `kept`, forget later observations, and say what the forecast lacks."""
    results, plain = part.results, has_no_leads(part)
    part.gauges = part.gauges.during(part.gauges.dates.ordinal < start)
    yield from (f"{part.titled(m)} cannot be read ({fault})" for m, fault in part.faults.items())
    for model, record in part.arrived.items():
        days, history = record.dates.ordinal - start + 1, results.series(model)
        wanted = (days > 0) & (days < 366) if results.kind.by_season else days == part.lead(model)
        if wanted.any():
            part.today[model] = today = record.during(wanted)
            so_far = today if plain else record.during(days <= days[wanted].max())
            part.kept[model] = with_kept(results.study, model, so_far, history)
            lacks = shortfalls(today, history, results.gauged)
            yield from (f"{part.titled(model)} {words}" for words in lacks)
        else:
            yield f"{part.titled(model)} is missing"


def fingerprint(parts: Sequence[Part]) -> str:
    values = (record.values.tobytes() for part in parts for record in part.today.values())
    return hashlib.sha256(b"".join(values)).hexdigest()


def keep_all(part: Part) -> None:
    for model, record in part.kept.items():
        keep(part.results.study, model, record, part.results.series(model))


def odd_readings(part: Part, start: Dates) -> Iterator[str]:
    """Of the last month, which the study's own checks may not have seen."""
    since = Dates.from_days(start.ordinal - RECENT_DAYS).text(0)
    for found in gauge_findings(part.gauges, variable=part.results.variable):
        if found.check == "extreme" and found.last_date >= since:
            yield (
                f"The gauges' {part.results.study['variable']} at station {found.station} is "
                f"extreme on {found.last_date}, and is used as it is. If it is wrong, mend it and "
                "repeat this command with --again."
            )


def corrected(part: Part, name: str, start: Dates) -> tuple[Issuer, Forecasts]:
    """Each lead of the model `name` that has arrived, by its recommended method."""
    results, study = part.results, part.results.study
    if not len(known := part.gauges.dates[part.gauges.present.any(axis=0)]):
        raise InputError(f"the gauges have no value before {start.text(0)}. Check the dates.")
    if known.ordinal[-1] < start.ordinal[0] - 1 and results.kind.daily_forecast:
        part.cautions.append(
            f"The gauges' {study['variable']} ends on {known.text(-1)}. Add newer values to their "
            "file, so that later forecasts learn from them."
        )
    part.cautions += odd_readings(part, start)
    issuer, chosen = Issuer(results, part.gauges, part.kept), chosen_methods(results)
    forecasts = Forecasts({}, {}, part.gauges)
    for lead, model in leads_of(study)[name].items():
        if chosen.get(model) not in results.methods(model):
            raise InputError(f"the study file has changed since {name} was scored. {RERUN}")
        parts = study["models"][model].get("components", [model])
        if set(parts) <= set(part.today):
            record = issuer.corrected(model, chosen[model], part.today)
            forecasts.calibrated[lead], part.methods[lead] = record, chosen[model]
            forecasts.raw[lead] = combine({each: part.today[each] for each in parts})
    if not any(record.usable.any() for record in forecasts.calibrated.values()):
        raise InputError(
            f"no {study['variable']} of {name} can be issued for {start.text(0)}: the files lack "
            "that start, or too few forecasts and observations come before it. Check the dates."
        )
    notes = pd.DataFrame(issuer.fallbacks, columns=["station", "group", "cause", "done"])
    for (cause, done), rows in notes.groupby(["cause", "done"]):
        part.cautions.append(f"At {listed(rows['station'].unique(), 5)}: {cause}; {done}.")
    return issuer, forecasts


def issue(parts: Sequence[Part], name: str, start: Dates) -> tuple[xr.Dataset, pd.DataFrame]:
    """The scenarios, and the table of chances."""
    if parts[0].results.kind.by_season:
        arrays, tables = zip(*(seasons(part, name, start) for part in parts), strict=True)
        datasets: list[xr.Dataset] = [array.to_dataset() for array in arrays]
        return xr.merge(datasets, join="outer", compat="no_conflicts"), pd.concat(tables)
    scenarios = scenarios_of([(part.results, corrected(part, name, start)[1]) for part in parts])
    dates = dates_of(scenarios)
    return scenarios, pd.concat(
        chance_table(part.results, own_values(part, scenarios), dates) for part in parts
    )


def seasons(part: Part, name: str, start: Dates) -> tuple[xr.DataArray, pd.DataFrame]:
    issuer, forecasts = corrected(part, name, start)
    ((lead, record),), results = forecasts.calibrated.items(), part.results
    method, past = part.methods[lead], part.gauges.dates.key[-1]
    models = results.study["models"][name].get("components", [name])
    old = {model: issuer.history(model) for model in models}
    old = {model: each.during(each.dates.key <= past) for model, each in old.items()}
    hindcast = replace(issuer, fallbacks=[]).corrected(name, method, old)
    found = outlook(results, issuer.plan(name), record, hindcast, part.gauges)
    if not (rows := [(name, start.text(0), method, *row) for row in found]):
        raise InputError(f"the new forecast, of {record.span}, gives no terciles. {NEEDS}")
    table = calibrated_table(results, rows).drop(columns="run")
    if unskilled := listed(table["subset"][table["trust"] == 0].unique()):
        part.cautions.append(
            f"The hindcast of {results.study['variable']} shows no clear skill in {unskilled}. The "
            "scenarios there say no more than the climate does."
        )
    table.insert(0, "variable", results.study["variable"])
    leads = (record.dates.ordinal - start.ordinal[0] + 1).tolist()
    return labelled(results, np.moveaxis(record.values, -1, 0)[None], start, leads), table


def dates_of(scenarios: xr.Dataset) -> Dates:
    start = Dates.from_time(scenarios["start"].values)
    every = Dates.of_years(start.year[0], start.year[0] + 2, start.calendar)
    return every[start.ordinal[0] - every.ordinal[0] + scenarios["lead"].values - 1]


def own_values(part: Part, scenarios: xr.Dataset) -> xr.DataArray:
    """By lead, member and station."""
    array = scenarios[part.results.study["variable"]]
    return array.sel(station=list(part.results.observed.stations))[0]

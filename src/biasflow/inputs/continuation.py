"""Continuing a historical run with the first years of a scenario."""

import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.counting import MEMORY, hashed
from biasflow.runtime.checksums import state_of
from biasflow.runtime.layout import OBSERVED, RAW
from biasflow.runtime.storage import load_array, save_array
from biasflow.series.dates import Dates
from biasflow.series.record import Record
from biasflow.study import Study
from biasflow.study.contents import has_future
from biasflow.study.continuation import allow_continuation
from biasflow.study.pieces import path_of

# The historical runs of CMIP5 and CORDEX end then, and those of CMIP6 later.
EARLIEST_END = 2005
STATIONS_GLANCED_AT = 50


def note_late_gauges(study: Study) -> None:
    """Mostly late gauges need the scenario, which must be known before any job has run."""
    planned = any("continued_by" in model for model in study["models"].values())
    if has_future(study) and not planned and middle_year(study) > EARLIEST_END:
        allow_continuation(study)


def middle_year(study: Study) -> int:
    """It is kept until the files change. A fault gives 0, and is reported by its own job."""
    spec = study["observed"]
    if "path" not in spec or not all(Path(file).is_file() for file in spec["files"]):
        return sum(spec.get("period", [0])) // 2
    kept = MEMORY / f"{hashed([spec, [state_of(Path(file)) for file in spec['files']]])}.json"
    with suppress(OSError, ValueError):
        return int(json.loads(kept.read_bytes()))
    from biasflow.inputs.readers import Request
    from biasflow.inputs.readers.ingest import read_input
    from biasflow.inputs.readers.reference_grid import stations_of

    year, level = 0, logging.root.manager.disable
    logging.disable(logging.WARNING)
    with suppress(InputError, OSError):
        stations = stations_of(study).head(STATIONS_GLANCED_AT)
        array = read_input(Request(spec, study["variable"], stations, study["interpolation"]))
        year = int(median(years_of(array) or [0]))
        if MEMORY.parent.is_dir():
            MEMORY.mkdir(exist_ok=True)
            kept.write_text(json.dumps(year))
    logging.disable(level)
    return year


def years_of(array: xr.DataArray) -> set[int]:
    record = Record.of(array)
    return set(record.dates.year[record.present.any(axis=0)].tolist())


def continue_runs(study: Study) -> None:
    """In place, for series that were read outside the workflow."""
    for model, settings in study["models"].items():
        if run := settings.get("continued_by"):
            past, later = (path_of(study, RAW, model=model, run=r) for r in ("historical", run))
            (array,) = continued_slices([load_array(past)], later, path_of(study, OBSERVED), study)
            save_array(array, past, study["origin"])


def continued_slices(
    arrays: Iterable[xr.DataArray], scenario: str, observed: str, study: Study
) -> Iterator[xr.DataArray]:
    """`scenario` and `observed` are the files of their series."""
    shares = [(number, study.get("slices", 1)) for number in range(study.get("slices", 1))]
    gauged = set().union(*(years_of(load_array(observed, share=share)) for share in shares))
    with xr.open_dataset(scenario) as later:
        for array in arrays:
            own = later[study["variable"]].sel(station=array["station"].values)
            yield continued(array, own, Path(scenario).stem, gauged, study)


def continued(
    historical: xr.DataArray, scenario: xr.DataArray, run: str, gauged: set[int], study: Study
) -> xr.DataArray:
    """Up to the last year that is asked for. `gauged` holds the years of the observations."""
    own, later = (Dates.from_time(each["time"].values) for each in (historical, scenario))
    wanted = [span[1] for span in (study["calibration"], study.get("baseline")) if span]
    mostly_later = 2 * sum(year > own.year[-1] for year in gauged) > len(gauged)
    if not study["calibration"] and (mostly_later or "continue_with" in study):
        wanted.append(max(gauged, default=0))
    added = (later.key > own.key[-1]) & (later.year <= max(wanted, default=0))
    if not added.any() or max(wanted) <= own.year[-1]:
        return historical
    members = (Record.of(each.isel(time=[0])).members for each in (historical, scenario))
    if (own.calendar, own.monthly) != (later.calendar, later.monthly) or len(set(members)) > 1:
        raise InputError(
            f"study {study['name']}: {run} must continue the historical run to {max(wanted)}, but "
            "they differ in calendar, time step or members. Name another scenario under "
            f"`continue_with`, or end `calibration` and `baseline` by {own.year[-1]}."
        )
    rest = scenario.isel(time=added).transpose(*historical.dims)
    both = xr.concat([historical, rest], "time", coords="minimal", compat="override")
    return both.assign_attrs(continued_with=f"{run} {later.year[added][0]} {later.year[added][-1]}")

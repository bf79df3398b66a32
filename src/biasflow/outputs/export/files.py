"""Writing a study's exports, and tables/exports.csv, which lists them."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from biasflow.errors import InputError
from biasflow.evaluation.results import Results
from biasflow.outputs.export.calendars import calendar_note, in_real_calendar
from biasflow.outputs.export.sheets import wide_table, write_csv, write_xlsx
from biasflow.outputs.export.swat import KINDS, UNITS, pitfalls, swat_files, write_swat
from biasflow.outputs.export.swatplus import write_generator, write_swatplus
from biasflow.outputs.scenarios import as_weather
from biasflow.outputs.sites import AtSites
from biasflow.runtime.layout import EXPORT, SYNTHETIC
from biasflow.runtime.storage import load_array
from biasflow.series.record import Record
from biasflow.study import Study
from biasflow.study.export import (
    EXTREMES,
    SWAT_FORMATS,
    check_positions,
    export_settings,
    exported_series,
    exporters,
    partner_of,
    series_file,
)

COLUMNS = ["model", "run", "method", "format", "file", "units", "note", "variable"]
Series = tuple[str, str, str]  # model, run and method
Prepared = tuple[Record, str, list[str]]  # a series as it is exported, its units and notes
Written = tuple[str, Path, str, str, str]  # format, file, units, note and variables


def export_studies(studies: list[Study], name: str) -> pd.DataFrame:
    """`name` is that of the one study, or of the whole whose variables these are.

    With several variables, each series is a folder that holds all of them.
    """
    joint = studies[0]["name"] != name
    studies = exporters(studies, name)
    rows = export_places([Results(study) for study in studies], name, joint=joint)
    if sited := [AtSites(study) for study in studies if "sites" in study]:
        rows += export_places(sited, name, joint=joint)
    return pd.DataFrame(rows, columns=COLUMNS)


def export_places(parts: Sequence[Results], name: str, *, joint: bool) -> list[tuple]:
    """The series at the stations, or those at the sites."""
    folder, sites = Path(EXPORT.format(study=name)), isinstance(parts[0], AtSites)
    stations = pd.concat([results.stations for results in parts]).drop_duplicates("id")
    formats, rows = export_settings(parts[0].study)["formats"], []
    check_positions(parts[0].study, stations)
    for warning in (warnings := pitfalls(stations) if "swat" in formats else []):
        logging.getLogger(__name__).warning(f"{name}: export: {warning}")
    for series in dict.fromkeys(each for part in parts for each in exported_series(part.study)):
        if sites != (series[2] == "sites" and any("sites" in part.study for part in parts)):
            continue
        written, ready = list[Written](), dict[str, Prepared]()
        for results in parts:
            if series in exported_series(results.study) and not is_spared(results.study, series):
                own = prepared(results, results.study, series)
                written += export_sheets(results, series, own, folder, joint=joint)
                ready |= for_swat(results, series, own) if SWAT_FORMATS & set(formats) else {}
        for form in filter(SWAT_FORMATS.__contains__, formats):
            written += export_swat(
                form,
                ready,
                folder.joinpath(form, *series),
                stations,
                warnings,
                synthetic=parts[0].synthetic,
            )
        for form, path, *about in written:
            rows.append((*series, form, path.relative_to(folder.parent).as_posix(), *about))
    table = folder / ("sites.csv" if sites else "stations.csv")
    write_csv(stations, table, synthetic=parts[0].synthetic)
    return rows


def is_spared(study: Study, series: Series) -> bool:
    """A program may export results that have no recommended/, unless it asks for that."""
    unasked = series[2] == "recommended" and not export_settings(study)["methods"]
    return unasked and not Path(series_file(study, *series)).exists()


def export_sheets(
    results: Results, series: Series, ready: Prepared, folder: Path, *, joint: bool
) -> Iterator[Written]:
    settings, synthetic = export_settings(results.study), results.synthetic
    jalali, variable = settings["dates"] == "jalali", results.study["variable"]
    record, units, notes = ready
    for form in (form for form in settings["formats"] if form not in SWAT_FORMATS):
        place = folder.joinpath(form, *series)
        path = place / f"{variable}.{form}" if joint else place.with_name(f"{place.name}.{form}")
        table = wide_table(record, results.variable.decimals, jalali=jalali)
        dated = [*notes, "Dates are Jalali."] if jalali else notes
        if form == "csv":
            write_csv(table, path, synthetic=synthetic)
        else:
            title = f"{results.variable.label} ({units}): {', '.join(filter(None, series))}."
            real = not jalali and not record.dates.monthly and record.dates.calendar == "standard"
            about = [*dated, title] if synthetic else [title, *dated]
            write_xlsx(table, path, results.stations, about, real_dates=real)
        yield form, path, units, " ".join(dated), variable


def prepared(results: Results, study: Study, series: Series) -> Prepared:
    """A series of this study or of its partner, which has the other daily extreme."""
    settings, path = export_settings(results.study), series_file(study, *series)
    array = load_array(path, study["variable"])
    record, units = results.record(array, path), results.variable.units
    calendar, fill = record.dates.calendar, settings["added_days"] == "filled"
    notes = [f"These are {SYNTHETIC}."] if results.synthetic else []
    notes += [array.attrs["comment"]] if "comment" in array.attrs else []
    if "member_name" in array.coords:
        record = replace(record, members=tuple(array["member_name"].values.ravel().tolist()))
    if record.dates.monthly:
        if settings["dates"] == "jalali" or SWAT_FORMATS & set(settings["formats"]):
            raise InputError(
                f"study {study['name']}: export: SWAT and Jalali dates need daily series, and "
                "these are monthly. Export csv or xlsx with Gregorian dates."
            )
        if results.rain:
            record, units = (
                record.with_values(record.values * record.dates.month_length),
                "mm/month",
            )
    elif calendar != "standard" and settings["calendar"] == "model":
        notes.append(f"Dates are in the model's {calendar} calendar.")
    elif calendar != "standard":
        record = in_real_calendar(record, rain=results.rain, fill=fill)
        notes.append(calendar_note(calendar, rain=results.rain, fill=fill))
    return record, units, notes


def for_swat(results: Results, series: Series, own: Prepared) -> dict[str, Prepared]:
    """By variable, as weather sequences: a study's own, and that of any `paired_with`."""
    ready = {results.study["variable"]: (as_weather(results, series, own[0]), *own[1:])}
    if export_settings(results.study)["paired_with"]:
        (other,) = set(EXTREMES) - set(ready)
        partner: Study = {**partner_of(results.study), "variable": other}
        record, units, notes = prepared(results, partner, series)
        ready[other] = as_weather(Results(partner), series, record), units, notes
    return ready


def export_swat(
    form: str,
    ready: dict[str, Prepared],
    folder: Path,
    stations: pd.DataFrame,
    warnings: list[str],
    *,
    synthetic: bool,
) -> Iterator[Written]:
    """All the variables of one series that SWAT takes."""
    weather = {name: each[0].at_any(tuple(stations["id"])) for name, each in ready.items()}
    files, done = swat_files(weather, stations)
    held = {kind: [name if name in ready else "huss"] for name, (kind, _) in KINDS.items()}
    write = write_swat if form == "swat" else write_swatplus
    for kind, records in files.items():
        names = held.get(kind, EXTREMES)
        notes = [*ready[names[0]][2], *warnings * (form == "swat"), done.get(kind, "")]
        for path in write(kind, records, folder, stations, synthetic=synthetic):
            yield form, path, UNITS[kind], " ".join(notes).strip(), " ".join(names)
    if form == "swatplus" and {"pcp", "tmp"} <= set(files):
        paths, note = write_generator(files, folder, stations, synthetic=synthetic)
        yield from ((form, path, "", note, " ".join(ready)) for path in paths)

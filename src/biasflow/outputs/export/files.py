"""Writing a study's exports, and tables/exports.csv, which lists them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from biasflow.errors import InputError
from biasflow.evaluation.results import Results
from biasflow.outputs.export.calendars import calendar_note, in_real_calendar
from biasflow.outputs.export.sheets import wide_table, write_csv, write_xlsx
from biasflow.outputs.export.swat import maxima_and_minima, write_swat
from biasflow.outputs.scenarios import as_weather
from biasflow.runtime.layout import EXPORT, SYNTHETIC
from biasflow.runtime.storage import load_array
from biasflow.series.record import Record
from biasflow.study import Study
from biasflow.study.export import (
    EXTREMES,
    export_settings,
    exported_series,
    exporters,
    partner_of,
    series_file,
)

COLUMNS = ["model", "run", "method", "format", "file", "units", "note", "variable"]
Series = tuple[str, str, str]  # model, run and method


def export_studies(studies: list[Study], name: str) -> pd.DataFrame:
    """`name` is that of the one study, or of the whole whose variables these are.

    With several variables, each series is a folder that holds all of them.
    """
    folder, joint = Path(EXPORT.format(study=name)), studies[0]["name"] != name
    parts = [Results(study) for study in exporters(studies, name)]
    rows = []
    for results in parts:
        for series in exported_series(results.study):
            if is_spared(results.study, series):
                continue
            partner = minima_of(results, parts, series) if joint else paired(results)
            for form, path, *about in export_series(results, series, folder, partner, joint=joint):
                rows.append((*series, form, path.relative_to(folder.parent).as_posix(), *about))
    stations = pd.concat([results.stations for results in parts]).drop_duplicates("id")
    write_csv(stations, folder / "stations.csv", synthetic=parts[0].synthetic)
    return pd.DataFrame(rows, columns=COLUMNS)


def is_spared(study: Study, series: Series) -> bool:
    """A program may export results that have no recommended/, unless it asks for that."""
    unasked = series[2] == "recommended" and not export_settings(study)["methods"]
    return unasked and not Path(series_file(study, *series)).exists()


def paired(results: Results) -> Study | None:
    return partner_of(results.study) if export_settings(results.study)["paired_with"] else None


def minima_of(results: Results, parts: list[Results], series: Series) -> Study | None:
    """For tasmax, the study of tasmin, if that has the same series."""
    others = (
        part.study
        for part in parts
        if (results.study["variable"], part.study["variable"]) == EXTREMES
    )
    return next((other for other in others if series in exported_series(other)), None)


def export_series(
    results: Results, series: Series, folder: Path, partner: Study | None, *, joint: bool
) -> Iterator[tuple[str, Path, str, str, str]]:
    """Write one series in each format, and give the format, file, units, note and variable.

    `partner` is the study of the other daily extreme, without which SWAT takes no temperature.
    """
    settings, synthetic = export_settings(results.study), results.synthetic
    jalali, variable = settings["dates"] == "jalali", results.study["variable"]
    record, units, notes = prepared(results, results.study, series)
    if record.dates.monthly and (jalali or "swat" in settings["formats"]):
        raise InputError(
            f"study {results.study['name']}: export: SWAT and Jalali dates need daily series, "
            "and these are monthly. Export csv or xlsx with Gregorian dates."
        )
    for form in settings["formats"]:
        place = folder.joinpath(form, *series)
        if form == "swat":
            if results.rain or partner:
                records, more = swat_records(results, series, record, partner)
                held = " ".join(EXTREMES) if partner else variable
                for path in write_swat(records, place, results.stations, synthetic=synthetic):
                    yield form, path, units, " ".join(notes + more), held
            continue
        path = place / f"{variable}.{form}" if joint else place.with_name(f"{place.name}.{form}")
        table = wide_table(record, jalali=jalali)
        dated = [*notes, "Dates are Jalali."] if jalali else notes
        if form == "csv":
            write_csv(table, path, synthetic=synthetic)
        else:
            title = f"{results.variable.label} ({units}): {', '.join(filter(None, series))}."
            real = not jalali and not record.dates.monthly and record.dates.calendar == "standard"
            about = [*dated, title] if synthetic else [title, *dated]
            write_xlsx(table, path, results.stations, about, real_dates=real)
        yield form, path, units, " ".join(dated), variable


def prepared(results: Results, study: Study, series: Series) -> tuple[Record, str, list[str]]:
    """A series of this study or its partner as it is exported, with its units and notes."""
    settings, path = export_settings(results.study), series_file(study, *series)
    array = load_array(path, study["variable"])
    record, units = results.record(array, path), results.variable.units
    calendar, fill = record.dates.calendar, settings["added_days"] == "filled"
    notes = [f"These are {SYNTHETIC}."] if results.synthetic else []
    notes += [array.attrs["comment"]] if "comment" in array.attrs else []
    if "member_name" in array.coords:
        record = replace(record, members=tuple(array["member_name"].values.ravel().tolist()))
    if record.dates.monthly:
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


def swat_records(
    results: Results, series: Series, record: Record, partner: Study | None
) -> tuple[list[Record], list[str]]:
    """Rain, or the maxima and minima of this study and its partner; and notes on them."""
    unplaced = results.stations[["lon", "lat", "elevation"]].isna().any(axis=None)
    notes = ["Some positions or elevations are blank; SWAT needs them."] if unplaced else []
    record = as_weather(results, series, record)
    if partner is None:
        return [record], notes
    pair = [record, as_weather(Results(partner), series, prepared(results, partner, series)[0])]
    if pair[1].dates.monthly:
        raise InputError("export.paired_with names a monthly study. SWAT needs daily series.")
    records, swapped = maxima_and_minima(
        *pair[:: 1 if results.study["variable"] == "tasmax" else -1]
    )
    if swapped:
        notes.append(f"The minimum was above the maximum {swapped:,} times; those were swapped.")
    return records, notes

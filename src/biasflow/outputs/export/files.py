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
from biasflow.runtime.layout import EXPORT, SYNTHETIC
from biasflow.runtime.storage import load_array
from biasflow.series.record import Record
from biasflow.study.export import export_settings, exported_series, series_file

COLUMNS = ["model", "run", "method", "format", "file", "units", "note"]


def export_study(results: Results) -> pd.DataFrame:
    folder = Path(results.path(EXPORT))
    rows = [
        (*series, form, path.relative_to(folder.parent).as_posix(), units, " ".join(notes))
        for series in exported_series(results.study)
        for form, path, units, notes in export_series(results, series, folder)
    ]
    write_csv(results.stations, folder / "stations.csv", synthetic=results.synthetic)
    return pd.DataFrame(rows, columns=COLUMNS)


def export_series(
    results: Results, series: tuple[str, str, str], folder: Path
) -> Iterator[tuple[str, Path, str, list[str]]]:
    """Write one series in each format, and give the format, file, units and notes of each."""
    settings, synthetic = export_settings(results.study), results.synthetic
    jalali = settings["dates"] == "jalali"
    record, units, notes = prepared(results, results.study["name"], series)
    if record.dates.monthly and (jalali or "swat" in settings["formats"]):
        raise InputError(
            f"study {results.study['name']}: export: SWAT and Jalali dates need daily series, "
            "and these are monthly. Export csv or xlsx with Gregorian dates."
        )
    for form in settings["formats"]:
        place = folder.joinpath(form, *series)
        if form == "swat":
            records, more = swat_records(results, series, record)
            for path in write_swat(records, place, results.stations, synthetic=synthetic):
                yield form, path, units, notes + more
            continue
        path, table = place.with_name(f"{place.name}.{form}"), wide_table(record, jalali=jalali)
        dated = [*notes, "Dates are Jalali."] if jalali else notes
        if form == "csv":
            write_csv(table, path, synthetic=synthetic)
        else:
            title = f"{results.variable.label} ({units}): {', '.join(filter(None, series))}."
            real = not jalali and not record.dates.monthly and record.dates.calendar == "standard"
            about = [*dated, title] if synthetic else [title, *dated]
            write_xlsx(table, path, results.stations, about, real_dates=real)
        yield form, path, units, dated


def prepared(
    results: Results, study: str, series: tuple[str, str, str]
) -> tuple[Record, str, list[str]]:
    """A series of this study or its partner as it is exported, with its units and notes."""
    settings, path = export_settings(results.study), series_file(study, *series)
    array = load_array(path, results.study["variable"])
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
    results: Results, series: tuple[str, str, str], record: Record
) -> tuple[list[Record], list[str]]:
    """Rain, or the maxima and minima of this study and its partner; and notes on them."""
    unplaced = results.stations[["lon", "lat", "elevation"]].isna().any(axis=None)
    notes = ["Some positions or elevations are blank; SWAT needs them."] if unplaced else []
    if results.rain:
        return [record], notes
    pair = [
        record,
        prepared(results, str(export_settings(results.study)["paired_with"]), series)[0],
    ]
    if pair[1].dates.monthly:
        raise InputError("export.paired_with names a monthly study. SWAT needs daily series.")
    records, swapped = maxima_and_minima(
        *pair[:: 1 if results.study["variable"] == "tasmax" else -1]
    )
    if swapped:
        notes.append(f"The minimum was above the maximum {swapped:,} times; those were swapped.")
    return records, notes

"""The answer that opens a report: what changes, which method, which files, and what to check.

Each function takes the study's variables, one `Results` for each.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from biasflow.errors import in_words, listed
from biasflow.evaluation.lead_skill import skill_sentences
from biasflow.evaluation.projected_change import recommended_method
from biasflow.evaluation.results import Results
from biasflow.outputs.report.cautions import answer_cautions
from biasflow.outputs.report.projections import change_sentences, change_sheets
from biasflow.outputs.report.sites import site_sentences
from biasflow.runtime import layout
from biasflow.runtime.storage import load_table
from biasflow.study.contents import has_future
from biasflow.study.leads import has_leads, rivals
from biasflow.study.names import label, run_label
from biasflow.study.variables import runs_of

MOST_WARNINGS = 6


def answer_values(parts: list[Results], name: str) -> dict[str, Any]:
    """The values of answer.html. `name` is that of the study whose page it is."""
    futures = [part for part in parts if has_future(part.study)]
    exports = exported(parts, name)
    changes = list(change_sentences(futures))
    methods = [method_sentence(part) for part in parts]
    warnings = [text for part in parts for text in input_warnings(part, named=len(parts) > 1)]
    cautions = [*mixed_days(parts), *named_cautions(parts)]
    warnings = list(dict.fromkeys(warnings))
    folder = Path(layout.REPORT.format(study=name)).parent.as_posix()
    places = f"The series to use are in {folder}/recommended/"
    places += f", and as grids in {grids}" if (grids := grid_folders(parts)) else ""
    to_use = exports_to_use(parts, exports)
    places += export_words(exports, to_use, f"{folder}/export/")
    if parts[0].kind.daily_forecast:
        scenarios = f"results/{parts[0].study['piece'].study}/scenarios/"
        places += f" For totals over days or stations, or a runoff model, take {scenarios}."
    return {
        "changes": changes,
        "methods": methods,
        "sites": (sites := list(site_sentences(parts, name))),
        "files": list(files_to_use(parts, to_use, name)),
        "cautions": cautions,
        "warnings": cautions + warnings,
        "sheets": list(change_sheets(futures)),
        "sentences": [
            *changes,
            *(" ".join(method) for method in methods),
            *sites,
            *cautions,
            places,
            *["Read the report's warnings before you use them."] * bool(warnings),
        ],
    }


def named_cautions(parts: list[Results]) -> list[str]:
    """One that holds for every variable needs no name."""
    found = [answer_cautions(part) for part in parts]
    named = (
        text if all(text in each for each in found) else f"{part.variable.label}. {text}"
        for part, texts in zip(parts, found, strict=True)
        for text in texts
    )
    return list(dict.fromkeys(named))


def grid_folders(parts: list[Results]) -> str:
    return in_words([f"results/{p.study['name']}/grids/" for p in parts if "grid" in p.study])


def method_sentence(results: Results) -> tuple[str, str]:
    """What to use, and why."""
    row = results.table("recommendation").iloc[0]
    method = row["method"]
    named = "the raw model" if method == "raw" else label(method)
    if named != method and named[1:].islower():  # plain words, and not a name such as QDM
        named = named.lower()
    model, reason = row.get("model"), row["reason"]
    if model and rivals(results.study)[1:]:
        name = results.study["models"][model].get("lead_of", model)
        named = f"{name}, {'uncorrected' if method == 'raw' else f'with {named}'}"
    if model and len(results.models) > len(rivals(results.study)):
        reason += f" That is for {model}; tables/recommended_methods.csv has the other leads."
    if model and has_leads(results.study):
        reason = " ".join([reason, *skill_sentences(results.table("lead_skill")).values()])
    return f"{results.variable.label}: use {named}.", reason


def exported(parts: list[Results], name: str) -> pd.DataFrame:
    study = parts[0].study
    if "export" in (study if study["name"] == name else study["whole"]):
        return load_table(layout.TABLE.format(study=name, table="exports"))
    return pd.DataFrame(columns=["model", "run", "method", "file", "format"])


def exports_to_use(parts: list[Results], exports: pd.DataFrame) -> pd.DataFrame:
    """Those called `recommended`, or else those of each model's recommended method."""
    named = exports[exports["method"] == "recommended"]
    # A label of the user's is only that method.
    if len(parts) > 1 or (len(named) and "recommended" not in parts[0].study["methods"]):
        return named
    return exports.merge(parts[0].table("recommended_methods")[["model", "method"]])


def export_words(exports: pd.DataFrame, to_use: pd.DataFrame, folder: str) -> str:
    """The end of the sentence on where the series are."""
    if exports.empty:
        return "."
    if to_use.empty:
        return f". They are not in {folder}: add `recommended` to `export.methods`."
    names = in_words([f"`{name}`" for name in to_use["method"].unique()])
    return f", and their exports in {folder}, under the name {names}."


def files_to_use(
    parts: list[Results], exports: pd.DataFrame, name: str
) -> Iterator[dict[str, Any]]:
    """For each model and run, its NetCDF file and its share of these exports."""
    exports = exports[~exports["file"].str.contains("/member_")]
    runs = runs_of(part.study for part in parts)
    for model, run in sorted(runs, key=lambda each: (each[0], each[1] != "historical", each[1])):
        own = exports[(exports["model"] == model) & (exports["run"] == run)]
        links = {f"recommended/{model}/{run}.nc": "NetCDF"}
        if any("sites" in part.study and (model, run) in runs_of([part.study]) for part in parts):
            links[f"sites/{model}/{run}.nc"] = "sites"
        if parts[0].kind.daily_forecast:
            owner = next(p.study["models"][model] for p in parts if model in p.study["models"])
            up = "../" * (name != parts[0].study["piece"].study)
            links[f"{up}scenarios/{owner.get('lead_of', model)}/{run}.nc"] = "scenarios"
        for part in parts:
            if "grid" in part.study and (model, run) in runs_of([part.study]):
                own_folder = f"{part.study['variable']}/" * (len(parts) > 1)
                links[f"{own_folder}grids/{model}/{run}/recommended.nc"] = f"{own_folder[:-1]} grid"
        links |= {
            row.file: "SWAT " * (row.format == "swat") + Path(row.file).name
            for row in own.itertuples()
        }
        yield {"model": model, "run": run_label(run), "links": links}


def input_warnings(results: Results, *, named: bool) -> Iterator[str]:
    """With `named`, each says which variable it is about."""
    names = dict(zip(results.stations["id"], results.stations["name"], strict=True))
    start = f"{results.variable.label}, " if named else "In "
    if ungauged := [names[i] for i in results.stations["id"][~results.gauged]]:
        of = f" of {results.variable.label.lower()}" * named
        yield f"Left out, with no observations{of} to fit on: {listed(ungauged, 10)}."
    rows = results.table("quality", level="warning").fillna("")
    rows = rows[(rows["check"] != "gap") | (rows["model"] == "observed")]  # those are cautions
    for row in rows.head(MOST_WARNINGS).itertuples():
        source = "the gauges" if row.model == "observed" else f"{row.model} {row.run}"
        place = f" at {names[row.station]}" if row.station in names else ""
        yield f"{start}{source}{place}: {row.finding}"
    if len(rows) > MOST_WARNINGS:
        table = results.path(layout.TABLE, table="quality")
        yield f"{len(rows) - MOST_WARNINGS:,} more warnings are in {table}."


def mixed_days(parts: list[Results]) -> Iterator[str]:
    replayed = [
        part.study["variable"]
        for part in parts
        if part.declares(part.models[0], recommended_method(part), "replays_observed")
    ]
    if 0 < len(replayed) < len(parts):
        yield (
            f"The series of {in_words(replayed)} replay the observed days, and the others have the "
            "model's days, so they cannot drive a model together. Give all the same `methods`."
        )

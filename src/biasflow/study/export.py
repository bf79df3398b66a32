"""The study key `export`: its defaults, its checks, and the series that it asks for."""

import pandas as pd

from biasflow.errors import InputError, listed, unknown
from biasflow.runtime import layout
from biasflow.study import Study, kind_of, variable_of
from biasflow.study.types import Export, Piece
from biasflow.study.variables import runs_of

DEFAULTS: Export = {
    "formats": ["csv"],
    "dates": "gregorian",
    "calendar": "standard",
    "added_days": "filled",
    "methods": None,
    "paired_with": None,
}
SWAT_FORMATS = {"swat", "swatplus"}
EXTREMES = ("tasmax", "tasmin")
TOGETHER = (
    "export: SWAT takes the maximum and minimum temperature together. List both, as in "
    "`variable: [pr, tasmax, tasmin]`."
)


def export_settings(study: Study) -> Export:
    given = study["export"]
    return {**DEFAULTS, **given} if isinstance(given, dict) else {**DEFAULTS, "formats": given}


def labels_of(study: Study, model: str) -> list[str]:
    """All that can be exported of a model. A method that is labelled `recommended` stays itself."""
    return list(dict.fromkeys(("raw", *study["models"][model]["methods"], "recommended")))


def exported_series(study: Study) -> list[tuple[str, str, str]]:
    """The model, run and method of each series to export, the gauges first."""
    wanted, sites = export_settings(study)["methods"], ["sites"] * ("sites" in study)
    return [("observed", "", "")] + [
        (name, run, method)
        for name, model in study["models"].items()
        for run in model["runs"]
        for method in (*labels_of(study, name), *sites)
        if method in (*(wanted or (*model["methods"], "recommended")), *sites)
    ]


def series_file(study: Study, model: str, run: str, method: str) -> str:
    if method in study["models"].get(model, {"methods": ()})["methods"]:
        pattern = layout.CORRECTED
    else:
        named = {"": layout.OBSERVED, "raw": layout.RAW, "sites": layout.SITES}
        pattern = named.get(method, layout.RECOMMENDED)
    return pattern.format(study=study["name"], model=model, run=run, method=method)


def partner_of(study: Study) -> Study:
    """The study that `paired_with` names, as far as the paths of its series go."""
    name = str(export_settings(study)["paired_with"])
    return {**study, "name": name, "piece": Piece(name)}


def files_to_export(study: Study) -> list[str]:
    studies = [study, partner_of(study)] if export_settings(study)["paired_with"] else [study]
    wanted = exported_series(study)
    if (
        "kind" in study and kind_of(study).daily_forecast
    ):  # quantiles are put in the order of the raw members
        wanted += [(model, run, "raw") for model, run in sorted(runs_of([study]))]
    files = [series_file(each, *series) for each in studies for series in wanted]
    return files + ([study["sites"]] if "sites" in study else [])


def exporters(parts: list[Study], name: str) -> list[Study]:
    """The study `name` itself, or its variables, each with the whole's `export` as its own."""
    if parts[0]["name"] == name:
        return parts
    settings = export_settings({**parts[0], "export": parts[0]["whole"]["export"]})
    settings["methods"] = settings["methods"] or ["recommended"]
    return [{**part, "export": settings} for part in parts]


def check_settings(studies: list[Study]) -> None:
    settings = export_settings(studies[0])
    methods = {m for study in studies for model in study["models"] for m in labels_of(study, model)}
    for method in set(settings["methods"] or ()) - methods:
        raise InputError(f"export.methods: {unknown('method', method, methods)}")
    real_days = SWAT_FORMATS & set(settings["formats"]) or settings["dates"] == "jalali"
    if settings["calendar"] == "model" and real_days:
        raise InputError("export: SWAT and Jalali dates need real days. Remove `calendar: model`.")


def needs_positions(study: Study) -> bool:
    asked = study.get("export") or ("whole" in study and study["whole"].get("export"))
    return "swatplus" in export_settings({**study, "export": asked or []})["formats"]


def check_positions(study: Study, stations: pd.DataFrame) -> None:
    """SWAT+ cannot read a blank, and would apply its lapse rates to a made-up elevation."""
    lacking = stations["id"][stations[["lon", "lat", "elevation"]].isna().any(axis=1)].tolist()
    if lacking and needs_positions(study):
        raise InputError(
            f"study {study['piece'].study}: export: SWAT+ needs the lon, lat and elevation of "
            f"{listed(lacking, 5)}. Add them to the table of stations or sites, or remove "
            "`swatplus`."
        )


def check_joint_export(parts: list[Study]) -> None:
    if "export" not in parts[0].get("whole", ()):
        return
    check_settings(studies := exporters(parts, parts[0]["piece"].study))
    settings = export_settings(studies[0])
    if settings["paired_with"]:
        raise InputError("export.paired_with is for a study of one variable. Remove it.")
    temperatures = {
        part["variable"] for part in parts if variable_of(part).quantity == "temperature"
    }
    if (
        SWAT_FORMATS & set(settings["formats"])
        and temperatures
        and not temperatures >= set(EXTREMES)
    ):
        raise InputError(TOGETHER)


def check_export(study: Study, studies: dict[str, Study]) -> None:
    if "export" not in study:
        return
    settings, variable = export_settings(study), study["variable"]
    swat, partner = SWAT_FORMATS & set(settings["formats"]), settings["paired_with"]
    check_settings([study])
    if swat and variable == "huss":
        raise InputError("export: SWAT takes relative humidity. List tasmax and tasmin with huss.")
    if not swat or variable_of(study).quantity != "temperature":
        if partner:
            raise InputError("export.paired_with is for temperature in SWAT's format. Remove it.")
        return
    if partner and partner not in studies:
        raise InputError(f"export.paired_with: {unknown('study', partner, studies)}")
    if not partner or {variable, studies[partner]["variable"]} != set(EXTREMES):
        raise InputError(TOGETHER)
    other: Study = {**studies[partner], "export": settings}
    if (other["origin"] == "synthetic") != (study["origin"] == "synthetic"):
        raise InputError(
            "export.paired_with would mix real data with synthetic. Name another study."
        )
    for model, run, method in set(exported_series(study)) - set(exported_series(other)):
        raise InputError(
            f"export.paired_with: study {partner} has no {method} of {model}, {run}. Add it "
            "there, or choose the `methods` to export."
        )

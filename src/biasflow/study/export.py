"""The study key `export`: its defaults, its checks, and the series that it asks for."""

from biasflow.errors import InputError, unknown
from biasflow.runtime import layout
from biasflow.study import Study
from biasflow.study.types import Export

DEFAULTS: Export = {
    "formats": ["csv"],
    "dates": "gregorian",
    "calendar": "standard",
    "added_days": "filled",
    "methods": None,
    "paired_with": None,
}


def export_settings(study: Study) -> Export:
    given = study["export"]
    return {**DEFAULTS, **given} if isinstance(given, dict) else {**DEFAULTS, "formats": given}


def exported_series(study: Study) -> list[tuple[str, str, str]]:
    """The model, run and method of each series to export, the gauges first."""
    wanted = export_settings(study)["methods"]
    return [("observed", "", "")] + [
        (name, run, method)
        for name, model in study["models"].items()
        for run in model["runs"]
        for method in ("raw", *model["methods"])
        if (method in wanted if wanted else method != "raw")
    ]


def series_file(study: str, model: str, run: str, method: str) -> str:
    pattern = {"": layout.OBSERVED, "raw": layout.RAW}.get(method, layout.CORRECTED)
    return pattern.format(study=study, model=model, run=run, method=method)


def files_to_export(study: Study) -> list[str]:
    names = filter(None, (study["name"], export_settings(study)["paired_with"]))
    return [series_file(name, *series) for name in names for series in exported_series(study)]


def check_export(study: Study, studies: dict[str, Study]) -> None:
    if "export" not in study:
        return
    settings, variable = export_settings(study), study["variable"]
    swat, partner = "swat" in settings["formats"], settings["paired_with"]
    methods = {"raw"}.union(*(model["methods"] for model in study["models"].values()))
    for method in set(settings["methods"] or ()) - methods:
        raise InputError(f"export.methods: {unknown('method', method, methods)}")
    if settings["calendar"] == "model" and (swat or settings["dates"] == "jalali"):
        raise InputError("export: SWAT and Jalali dates need real days. Remove `calendar: model`.")
    if not swat or variable == "pr":
        if partner:
            raise InputError("export.paired_with is for temperature in SWAT's format. Remove it.")
        return
    if partner and partner not in studies:
        raise InputError(f"export.paired_with: {unknown('study', partner, studies)}")
    if not partner or {variable, studies[partner]["variable"]} != {"tasmax", "tasmin"}:
        raise InputError(
            "export: SWAT takes the maximum and minimum temperature together. Make a study of "
            "tasmax and one of tasmin, and in one of them name the other with `paired_with`."
        )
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

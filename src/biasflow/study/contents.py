"""What a study holds, and which tables it therefore gets."""

from biasflow.runtime import layout
from biasflow.study import Study
from biasflow.study.orders import orders_of

OF_EVERY_STUDY = (
    "quality",
    "scores",
    "trends",
    "fallbacks",
    "ranking",
    "scorecard",
    "recommendation",
    "recommended_methods",
)
OF_A_FUTURE = ("projected_change", "projected_indices", "basin_years", "basin_trends")
# A study of several variables has these for all of them together.
OF_THE_ANSWER = ("recommendation", "scorecard", *OF_A_FUTURE)
OF_A_KIND = {
    "projection": OF_A_FUTURE,
    "reanalysis": ("changes",),
    "seasonal": ("tercile_skill", "tercile_hindcast"),
    "ensemble": ("histograms",),
}


def tables_of(study: Study) -> list[str]:
    """The tables that a study's figures and report are made from."""
    wanted = {
        "sources": bool(orders_of(study)),
        "change_signal": has_future(study),
        "tercile_forecast": bool(new_forecasts(study)),
        "thiessen": "basin" in study,
        "basin_scores": "basin" in study,
        "exports": "export" in study,
    }
    return [*OF_EVERY_STUDY, *OF_A_KIND[study["kind"]], *filter(wanted.get, wanted)]


def joined_tables(parts: list[Study]) -> list[str]:
    """The tables of a study of several variables."""
    shared = [name for name in OF_THE_ANSWER if name in tables_of(parts[0])]
    return shared + ["exports"] * ("export" in parts[0]["part_of"])


def runs_read(study: Study) -> list[tuple[str, str]]:
    """Each model and run that comes from files, and not from other models."""
    models = study["models"].items()
    return [(name, run) for name, model in models if "parts" not in model for run in model["runs"]]


def series_read(study: Study) -> list[str]:
    """The files of the gauges and of those runs."""
    runs = (layout.RAW.format(study=study["name"], model=m, run=run) for m, run in runs_read(study))
    return [layout.OBSERVED.format(study=study["name"]), *runs]


def has_future(study: Study) -> bool:
    """Whether it is a projection with named periods, or with a run besides the historical one."""
    scenarios = any(len(model["runs"]) > 1 for model in study["models"].values())
    return study["kind"] == "projection" and (scenarios or bool(study["periods"]))


def new_forecasts(study: Study) -> list[tuple[str, str]]:
    """Each model with each of its runs that is neither fitted on nor scored."""
    return [
        (name, run)
        for name, model in study["models"].items()
        for run in model["runs"]
        if study["kind"] == "seasonal" and run not in ("historical", study["validation"]["run"])
    ]

"""Which studies get series at sites and gauges without gaps, and the files of both."""

from biasflow.errors import InputError
from biasflow.runtime import layout
from biasflow.study import Entry, Study, kind_of
from biasflow.study.inputs import one_file
from biasflow.study.methods import chain_of, declares

# A method with any of these needs more than one record and the model, or gives no plain series.
TIED = ("needs_predictors", "joint", "replays_observed", "sliding", "gives_quantiles")
ANYWHERE: Entry = {
    "method": "anchored",
    "file": None,
    "rule": None,
    "held_out": True,
    "after": None,
    "options": {},
}


def resolve_sites(study: Study) -> None:
    if "sites" not in study:
        return
    if kind_of(study).forecast:
        raise InputError("sites: only a reanalysis or a projection can have sites. Remove the key.")
    if any("components" in model for model in study["models"].values()):
        raise InputError("sites: combined models have no series at sites. Remove one of the keys.")
    if "sites" in study["methods"]:
        raise InputError("methods: 'sites' names the series at the sites. Choose another label.")
    study["sites"] = one_file(study["sites"], "sites")


def is_portable(study: Study, model: str, label: str) -> bool:
    """Whether a method can be fitted on any record."""
    return label in study["models"][model]["methods"] and not any(
        entry["rule"] or any(declares(entry, trait) for trait in TIED)
        for entry in chain_of(study, model, label)
    )


def site_files(parts: list[Study], name: str) -> list[str]:
    """`parts` are the variables of the study `name`."""
    return sorted(
        {
            layout.SITES.format(study=name, model=model, run=run)
            for part in parts
            for model, settings in part["models"].items()
            for run in settings["runs"]
            if "sites" in part
        }
    )


def filled_files(parts: list[Study]) -> list[str]:
    """For a grid, a paper's study or one in parts, they are made only as a target."""
    study, name = parts[0], parts[0]["piece"].study
    wanted = kind_of(study).observed_weather and study.keys().isdisjoint(
        {"grid", "paper", "slices"}
    )
    files = [layout.FILLED.format(study=name), layout.TABLE.format(study=name, table="gap_scores")]
    return files * wanted

"""Which files and settings a correction job depends on."""

from pathlib import Path
from typing import Any

from biasflow.runtime import layout
from biasflow.study import Study
from biasflow.study.methods import chain_of, declares, method_of


def correction_files(study: Study, model: str, label: str, run: str | None) -> dict[str, str]:
    """The named inputs of correcting `run`, or with None, of holding out."""
    names = {"study": study["name"], "model": model}
    entry, tested = study["models"][model]["methods"][label], study["validation"]["run"]

    def series(method: str | None, run: str) -> str:
        return (layout.CORRECTED if method else layout.RAW).format(method=method, run=run, **names)

    files = {
        "observed": layout.OBSERVED.format(**names),
        "raw": series(None, "historical"),
        "tested": series(None, tested),
    }
    if run is None and declares(entry, "sliding"):  # its one run is already held out
        return files | {"simulated": series(label, tested)}
    # Held out, a chain is refitted from the raw model on.
    after = entry["after"] if run else None
    files |= {"simulated": series(after, run or tested), "historical": series(after, "historical")}
    if after and declares(entry, "sliding") and run in ("historical", tested):
        files["held_out"] = layout.HELD_OUT.format(method=after, **names)
    steps = [entry] if run else chain_of(study, model, label)
    if any(declares(step, "needs_predictors") for step in steps):
        sources = {
            "reanalysis": "reanalysis",
            "historical": "historical",
            "simulated": run or tested,
        }
        for role, source in sources.items():
            files[f"predictors_{role}"] = layout.PREDICTORS.format(run=source, **names)
    return files


def correction_model(study: Study, model: str, label: str) -> dict[str, Any]:
    """`models`, cut down to one method and the steps before it, so that no other reruns it."""
    settings = study["models"][model]
    labels = [label, *filter(None, (entry["after"] for entry in chain_of(study, model, label)))]
    methods = {name: settings["methods"][name] for name in labels}
    return {"models": {model: {"lead_days": settings["lead_days"], "methods": methods}}}


def method_files(study: Study, model: str, label: str) -> list[Path]:
    return [method_of(entry).file for entry in chain_of(study, model, label)]

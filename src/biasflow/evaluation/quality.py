"""tables/quality.csv: what the checks found in each input of a study, warnings first."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.inputs.quality import Finding
from biasflow.inputs.quality.comparisons import shifts, wrong_units
from biasflow.inputs.quality.homogeneity import break_findings
from biasflow.inputs.quality.series import absent, gauge_findings, removed
from biasflow.runtime import layout
from biasflow.runtime.storage import load_array
from biasflow.study.contents import runs_read

COLUMNS = [
    "model", "run", "station", "level", "check", "value", "first_date", "last_date", "finding",
]  # fmt: skip


def quality_table(results: Results) -> pd.DataFrame:
    gauges = [
        *absent(results.observed),
        *removed(results.observed_array),
        *gauge_findings(results.observed, rain=results.rain),
        *break_findings(results.observed, rain=results.rain),
    ]
    rows = [{"model": "observed", "run": "", **found._asdict()} for found in gauges]
    for model, run in runs_read(results.study):
        findings = model_findings(results, model, run)
        rows += [{"model": model, "run": run, **found._asdict()} for found in findings]
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.sort_values("level", ascending=False, kind="stable", ignore_index=True)


def model_findings(results: Results, model: str, run: str) -> Iterator[Finding]:
    path = results.path(layout.RAW, model=model, run=run)
    array = load_array(path)
    record, rain = results.record(array, path), results.rain
    yield from absent(record)
    yield from removed(array)
    if run != "historical":
        yield from wrong_units(record, results.series(model), "the historical run", rain=rain)
        return
    yield from wrong_units(record, results.observed, "the gauge record", rain=rain)
    if results.study["kind"] in ("reanalysis", "ensemble"):
        yield from shifts(record, results.observed, rain=rain)

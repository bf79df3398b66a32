"""tables/fallbacks.csv: every fit of a study that was too thin, and what stood in for it."""

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.runtime import layout
from biasflow.runtime.storage import load_table

COLUMNS = ["model", "run", "method", "protocol", "station", "month", "cause", "fallback", "fits"]


def fallback_table(results: Results) -> pd.DataFrame:
    study, tables = results.study, []
    for model, settings in study["models"].items():
        fits = [(layout.FIT, run, "in_sample") for run in settings["runs"]]
        fits.append((layout.HELD_OUT_FIT, study["validation"]["run"], "held_out"))
        for method, entry in settings["methods"].items():
            for pattern, run, protocol in () if entry["rule"] else fits:
                names = {"model": model, "run": run, "method": method}
                folder = pattern.format(study=study["name"], **names)
                tables.append(
                    load_table(f"{folder}/fallbacks.csv").assign(protocol=protocol, **names)
                )
    return pd.concat([pd.DataFrame(columns=COLUMNS), *tables])[COLUMNS]

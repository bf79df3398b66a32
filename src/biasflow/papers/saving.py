"""Saving a paper's tables, with all that its page needs to arrange them."""

import json

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import on_example
from biasflow.runtime import layout, plugins
from biasflow.runtime.storage import save_table, whole


def save_tables(results: Results) -> None:
    module, origin = results.study["paper"]["module"], results.study["origin"]
    folder = results.path(layout.PAPER_TABLES)
    tables = list(plugins.module("papers", f"{module}.tables").tables(results))
    for table in tables:
        save_table(table.frame, f"{folder}/{table.name}.csv", origin)
        if table.shown is not None:
            save_table(table.shown, f"{folder}/layouts/{table.name}.csv", origin)
    captions = pd.DataFrame([table[:2] for table in tables], columns=["name", "caption"])
    if on_example(results):
        captions["caption"] = captions["caption"].str.replace(
            r"^(?=Table)", "Like the paper's ", regex=True
        )
    save_table(captions, f"{folder}/captions.csv", origin)
    about = plugins.module("papers", module).PAPER._asdict() | {"origin": origin}
    with whole(f"{folder}/about.json") as partial:
        partial.write_text(json.dumps(about, indent=2, ensure_ascii=False) + "\n", "utf-8")

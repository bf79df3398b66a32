"""Saving a paper's tables, with all that its page needs to arrange them."""

import json

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import like_the_paper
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
    rows = [(table.name, like_the_paper(results, table.caption)) for table in tables]
    captions = pd.DataFrame(rows, columns=["name", "caption"])
    save_table(captions, f"{folder}/captions.csv", origin)
    about = plugins.module("papers", module).PAPER._asdict() | {"origin": origin}
    with whole(f"{folder}/about.json") as partial:
        partial.write_text(json.dumps(about, indent=2, ensure_ascii=False) + "\n", "utf-8")

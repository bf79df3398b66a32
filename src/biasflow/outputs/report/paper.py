"""What the pages show of a paper: its figures and tables in its order, and its claims."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from biasflow.errors import in_words
from biasflow.evaluation.results import Results
from biasflow.outputs.report.sheets import Sheet, cell, laid_out, sheet
from biasflow.runtime import layout
from biasflow.runtime.storage import load_table
from biasflow.study import Study

Row = dict[str, Any]
# A paper's tables are there to be set beside the printed ones, so they are cut much later.
MOST_ROWS = 700
VERBS = {
    "holds": ("holds", "hold"),
    "fails": ("fails", "fail"),
    "cannot tell": ("stays open", "stay open"),
    "not judged": ("is not judged", "are not judged"),
}


def paper_card(results: Results, plates: Sequence[Row]) -> Row:
    """All that the index needs of a paper's study."""
    folder, settings = results.path(layout.PAPER_TABLES), results.study["paper"]
    about = json.loads(Path(folder, "about.json").read_text("utf-8"))
    rows = (
        results.table("reproduction").drop(columns=["published", "ours"]).astype(object).fillna("")
    )
    claims, ours, checks = (
        rows[rows["type"] == kind].to_dict("records")
        for kind in ("claim", "our_check", "printed_check")
    )
    for check in checks:
        check["finding"], check["more"] = first_and_rest(check["note"])
    covers = [plate for plate in plates if plate["name"].startswith(about["cover"])]
    return about | {
        "module": settings["module"],
        "data": settings.get("data"),
        "cover": next(iter([*covers, *plates]), None),
        "claims": claims,
        "tally": tally(claims, example=settings.get("data") == "example"),
        "our_checks": ours,
        "checks": checks,
    }


def first_and_rest(text: str) -> tuple[str, str]:
    """Its first sentence, and the others."""
    first, *rest = re.split(r"(?<=\.) ", text, maxsplit=1)
    return first, "".join(rest)


def said_of(study: Study, paper: Row) -> list[str]:
    """What the terminal says of a paper's study. That is never advice."""
    if study["origin"] == "synthetic":
        return [f"Rebuilt: {paper['rebuilt']}"]
    rows = (row for row in paper["claims"] if row["item"].startswith(tuple(paper["main"])))
    return [paper["tally"], *(f"{row['item']} Verdict: {row['verdict']}." for row in rows)]


def paper_values(results: Results, plates: Sequence[Row], names: dict[str, str]) -> Row:
    """The card, with the paper's own figures and tables as `parts` and our others as `further`."""
    card, tables = paper_card(results, plates), dict(paper_tables(results, names))
    named: dict[str, Any] = {plate["name"]: {"plate": plate} for plate in plates}
    named |= {f"{name}.csv": {"table": table} for name, table in tables.items()}
    parts = {
        name: named[name] for start in card["order"] for name in named if name.startswith(start)
    }
    return card | {
        "parts": list(parts.values()),
        "shown": set(parts),
        "further": [table for name, table in tables.items() if f"{name}.csv" not in parts],
        "numbers": other_numbers(results, [table.caption for table in tables.values()]),
    }


def tally(claims: Sequence[Row], *, example: bool = False) -> str:
    """The verdicts, counted in a sentence. An example can judge only the claims about methods."""
    count = Counter(row["verdict"] for row in claims if not example or row["about"] == "methods")
    verdicts = [f"{count[v]} {VERBS[v][count[v] > 1]}" for v in VERBS if count[v]] or ["none"]
    which = f"{count.total()} claim{'s' * (count.total() != 1)}{' about methods' * example}"
    return f"Of the paper's {which}, {in_words(verdicts)}."


def paper_tables(results: Results, names: dict[str, str]) -> Iterator[tuple[str, Sheet]]:
    folder = results.path(layout.PAPER_TABLES)
    for name, caption in load_table(f"{folder}/captions.csv").to_numpy():
        file, arranged = f"tables/paper/{name}.csv", Path(folder, "layouts", f"{name}.csv")
        if arranged.is_file():
            yield name, laid_out(arranged, caption, file)
        else:
            yield name, sheet(load_table(f"{folder}/{name}.csv"), caption, file, names, MOST_ROWS)


def other_numbers(results: Results, captions: Sequence[str]) -> Sheet:
    """The printed numbers that stand in none of the paper's tables on the page."""
    rows = results.table("reproduction").query("type == 'number'")
    rows = rows.loc[
        [not any(c.startswith(f"{source}.") for c in captions) for source in rows["source"]]
    ]
    table = pd.DataFrame(
        {
            "Quantity": [item.replace("_", " ") for item in rows["item"]],
            "Printed": [mixed(value, 5) for value in rows["published"]],
            "Ours": [mixed(value, 3) for value in rows["ours"]],
            "Where": rows["source"].to_numpy(),
            "Note": rows["note"].to_numpy(),
        }
    )
    caption = "The other numbers that the paper prints, beside ours."
    return sheet(table, caption, "tables/reproduction.csv", most=MOST_ROWS)


def mixed(value: Any, digits: int) -> str:
    """A cell of a column that mixes numbers with text."""
    try:
        return cell(float(value), digits)
    except ValueError:
        return str(value).replace(";", ", ")

"""results/index.html: every study that has a report, whichever run made it."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from biasflow.outputs.report.pages import filled, write_page
from biasflow.runtime import layout
from biasflow.runtime.storage import whole
from biasflow.study import Study

SUMMARY = "summary.json"
Summary = dict[str, Any]
# What a summary keeps of a paper.
OF_A_PAPER = (
    "module", "data", "citation", "question", "finding", "rebuilt", "cover",
    "claims", "tally", "our_checks", "checks",
)  # fmt: skip
BEGIN, END = "<!--claims-->\n", "<!--/claims-->"


def save_summary(
    study: Study,
    finding: list[str],
    path: str,
    paper: Summary | None = None,
    answer: Sequence[str] = (),
    cautions: Sequence[str] = (),
) -> None:
    """Keep what the index and the terminal say of a study beside its report."""
    summary: Summary = {key: study[key] for key in ("name", "title", "kind", "variable", "origin")}
    summary |= {
        "finding": finding,
        "answer": answer,
        "cautions": cautions,
        "credit": study.get("credit", []),
    }
    if paper:
        summary["paper"] = {key: paper[key] for key in OF_A_PAPER}
    text = json.dumps(summary, indent=2, ensure_ascii=False)
    with whole(path) as partial:
        partial.write_text(text + "\n", "utf-8")


def write_index(waiting: Mapping[str, list[str]]) -> None:
    """`waiting` names the studies that cannot run yet, with the reasons."""
    summaries = (page.with_name(SUMMARY) for page in reports())
    studies = [
        json.loads(file.read_text("utf-8")) | {"name": file.parent.name}
        for file in sorted(summaries)
        if file.is_file()
    ]
    found = cards(studies)
    for study, examples in found:
        if "paper" in study:
            show_examples(study, examples)
    write_page("index.html", layout.INDEX, studies=studies, cards=found, waiting=waiting)


def cards(studies: list[Summary]) -> list[tuple[Summary, list[Summary]]]:
    """Each study with its paper's examples, which then need no card. A user's own come first."""
    examples = [study for study in studies if study.get("paper", {}).get("data") == "example"]
    found = []
    for study in studies:
        if study not in examples:
            module = study.get("paper", {}).get("module")
            found.append((study, [each for each in examples if each["paper"]["module"] == module]))
    found += [(each, []) for each in examples if not any(each in theirs for _, theirs in found)]
    return sorted(found, key=lambda card: "paper" in card[0])


def show_examples(study: Summary, examples: list[Summary]) -> None:
    """Put the examples' verdicts on a paper's page. They come from another run, before or after.

    The page keeps its date, so that Snakemake sees no change.
    """
    page = Path(layout.REPORT.format(study=study["name"]))
    old, dates = page.read_text("utf-8"), page.stat()
    if BEGIN in old:
        claims = filled("claims.html", study=study, paper=study["paper"], examples=examples)
        new = old[: old.index(BEGIN)] + BEGIN + claims + old[old.index(END) :]
        if new != old:
            with whole(page) as partial:
                partial.write_text(new, "utf-8")
                os.utime(partial, ns=(dates.st_atime_ns, dates.st_mtime_ns))


def refresh_index(waiting: Mapping[str, list[str]]) -> None:
    """Write the index at the end of any run, once there is a page to list or to strike out."""
    if reports() or Path(layout.INDEX).exists():
        with suppress(OSError):  # a full disk has been reported by the job that it stopped
            write_index(waiting)


def reports() -> list[Path]:
    return list(Path().glob(layout.REPORT.format(study="*")))

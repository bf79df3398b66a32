"""tables/reproduction.csv: a paper's numbers and claims beside ours."""

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import ELSEWHERE, NO_SCORES, Claim, on_example
from biasflow.runtime import plugins

COLUMNS = ["type", "source", "item", "published", "ours", "verdict", "note", "about", "judged_on"]
VERDICTS = {True: "holds", False: "fails", None: "cannot tell"}
UNTESTED = NO_SCORES[1], ELSEWHERE[1]
JUDGED_ON = {
    "example": "other data",
    "stand_in": "a stand-in",
    "copy": "public copies of the gauges",
}


def reproduction_table(results: Results) -> pd.DataFrame:
    """Rows of the types `number`, `claim`, `our_check`, and `printed_check`, which needs no data.

    The printed numbers do not apply to an example from elsewhere.
    """
    paper = plugins.module("papers", f"{results.study['paper']['module']}.claims")
    rows: list[dict] = [
        {"type": "number", **{key: shown(value) for key, value in number._asdict().items()}}
        for number in (() if on_example(results) else paper.numbers(results))
    ]
    rows += [on_data(results, "claim", "Text", claim) for claim in paper.claims(results)]
    rows += [on_data(results, "our_check", "biasflow", each) for each in paper.our_checks(results)]
    source = "Printed tables, transcribed by a model"
    rows += [judged("printed_check", source, check) for check in paper.printed_checks()]
    return pd.DataFrame(rows, columns=COLUMNS)


def on_data(results: Results, kind: str, source: str, claim: Claim) -> dict[str, str]:
    """Synthetic data can say nothing about a claim, nor temperature about one on rain."""
    settings = results.study["paper"]
    row = judged(kind, source, claim) | {"about": claim.about}
    if results.synthetic:
        return row | {"verdict": "not judged", "note": f"On synthetic data: {claim.evidence}"}
    if claim.evidence in UNTESTED:
        return row | {"verdict": "not judged"}
    if plugins.module("papers", settings["module"]).PAPER.rain != results.rain:
        why = f"On {results.variable.label.lower()}, which cannot decide this claim:"
        row |= {"verdict": VERDICTS[None], "note": f"{why} {claim.evidence}"}
    return row | {"judged_on": JUDGED_ON.get(settings.get("data", ""), "")}


def judged(kind: str, source: str, claim: Claim) -> dict[str, str]:
    verdict = VERDICTS[None if claim.holds is None else bool(claim.holds)]
    return {
        "type": kind,
        "source": source,
        "item": claim.text,
        "verdict": verdict,
        "note": claim.evidence,
    }


def shown(value: object) -> object:
    """Five figures, and no rounding error that passes for a value."""
    return float(f"{np.round(value, 9):z.5g}") if isinstance(value, float) else value

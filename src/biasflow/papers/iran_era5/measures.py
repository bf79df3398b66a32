"""The paper's four measures of a method, as they are drawn.

It gives no rule for joining them. So one method beats another if it is clearly better by some
measure and clearly worse by none. Where each is better by a measure, the data cannot tell.
"""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from biasflow.errors import in_words
from biasflow.evaluation.results import Results
from biasflow.evaluation.yearly import events, summed
from biasflow.papers import NO_SCORES, Verdict
from biasflow.papers.luck import Luck, decided, method_cases
from biasflow.scores import categorical, errors, taylor
from biasflow.study.names import in_sentence

# Each in words, and the least gap that the paper's diagrams and tables could show.
MEASURES = {
    "correlation": ("correlation", 0.005),
    "centred_rmsd": ("centred RMSD", 0.005),
    "sd_ratio": ("standard deviation", 0.005),
    "distance_from_ideal": ("event scores", 0.0005),
}
TAYLOR = list(MEASURES)[:3]


@dataclass
class Measures:
    luck: Luck
    by_station: pd.DataFrame  # columns by measure, method and station's name

    @classmethod
    def of(cls, results: Results, protocol: str) -> "Measures":
        """All but POD are errors: lower is better. The RMSD is in units of the gauge's spread."""
        plan, found = results.plan(results.models[0]), {}
        luck = Luck.of(results, plan.tested if protocol == "held_out" else plan.calibration)
        for case in method_cases(results, protocol):
            if (case.model, case.subset) != (results.models[0], "all"):
                continue
            sums = luck.summed(summed(errors.terms, case), case.years)
            correlation = errors.from_sums(sums)["correlation"]
            ratio = taylor.from_sums(sums)["sd_ratio"]
            scores = {"correlation": -correlation, "sd_ratio": abs(ratio - 1)}
            scores["centred_rmsd"] = taylor.relative_rmsd(ratio, correlation)
            terms = partial(categorical.terms, threshold=dict(events(case)).get("", float("nan")))
            scores |= categorical.from_sums(luck.summed(summed(terms, case), case.years))
            for name in (*MEASURES, "pod"):
                table = pd.DataFrame(scores[name].T, columns=results.stations["name"])
                found[name, case.method] = table.loc[:, ~table.columns.duplicated()]
        return cls(luck, pd.concat(found, axis=1).sort_index(axis=1))

    def gaps(self, pairs: list[tuple[str, str]], measures: list[str]) -> pd.DataFrame:
        """The leads by measure and pair, as means of the stations that have both methods."""
        found = {}
        for measure in measures:
            for first, second in pairs:
                own = self.by_station[measure]
                found[measure, first, second] = (own[second] - own[first]).mean(axis=1)
        return pd.DataFrame(found)

    def better(self, pairs: list[tuple[str, str]], measures: list[str]) -> Verdict:
        """That the first of each pair beats the second."""
        gaps = self.gaps(pairs, measures)
        if gaps.iloc[0].isna().all():
            return NO_SCORES
        ties = [MEASURES[measure][1] for measure, _, _ in gaps]
        signs, strict = (
            self.luck.signs(gaps, ties, among).unstack(0).loc[pairs]
            for among in (len(measures), gaps.shape[1])
        )
        won = (signs > 0).any(axis=1) & (signs >= 0).all(axis=1)
        lost = (strict < 0).any(axis=1) & (signs <= 0).all(axis=1)
        first, second = pair = (lost if lost.any() else ~won).idxmax()
        sides = [
            f"clearly {word} by {in_words([MEASURES[m][0] for m in which])}"
            for word, sign in (("better", 1), ("worse", -1))
            if (which := [m for m in measures if signs.loc[pair, m] == sign])
        ]
        evidence = (
            f"Against {in_sentence(second)}, {in_sentence(first)} is "
            f"{', but '.join(sides) or 'not clearly different by any measure'}."
        )
        if len(pairs) > 1:
            evidence += (
                f" Of the claim's {len(pairs)} pairs of methods, {won.sum()} are clearly in its "
                f"order and {lost.sum()} clearly the other way round."
            )
        return decided(won.all(), lost.any()), evidence

    def improve(self, methods: list[str], measures: list[str]) -> Verdict:
        gaps = self.gaps([(method, "raw") for method in methods], measures)
        parts = (
            f"by {MEASURES[m][0]}, {self.luck.texts(gaps[m].droplevel(1, axis=1), 3)}"
            for m in measures
        )
        evidence = f"Gains over the raw reanalysis: {'; and '.join(parts)}."
        return self.luck.positive(gaps, evidence, [MEASURES[m][1] for m, _, _ in gaps])

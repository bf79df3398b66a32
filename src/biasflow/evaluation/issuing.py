"""Correcting a new forecast as the study corrected its old ones, with all that is known by then."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from biasflow.contract.context import Context
from biasflow.engine.chain import as_issued, correct_run, refit
from biasflow.engine.folds import Plan, training_pair
from biasflow.engine.jobs import all_dates, combine
from biasflow.errors import InputError
from biasflow.evaluation.results import Results
from biasflow.inputs.arrivals import extended
from biasflow.series.aggregate import at_common_step
from biasflow.series.record import Record
from biasflow.study.correction_inputs import issued, path
from biasflow.study.methods import chain_of, declares

Runs = Mapping[str, Record]  # raw forecasts, by model


@dataclass
class Issuer:
    """`observed` ends before the start. `kept` holds the forecasts since the study was run.

    With `in_turn`, each year is corrected by a fit on the years before it, as it is wherever a
    sliding method follows.
    """

    results: Results
    observed: Record
    kept: Runs
    fallbacks: list[tuple[str, str, str, str]] = field(default_factory=list)

    def corrected(self, model: str, label: str | None, runs: Runs, in_turn: bool = False) -> Record:
        study = self.results.study
        settings = study["models"][model]
        if label is None or label == "raw":
            if parts := settings.get("components"):
                after = settings["after"]
                return combine({part: self.corrected(part, after, runs, in_turn) for part in parts})
            return runs[model]
        entry, context = settings["methods"][label], self.context(model)
        if entry["rule"]:
            raise InputError(
                f"methods.{label} is a rule, which only a run can apply. Add the new file to the "
                "model's `runs`, and run the study."
            )
        sliding = declares(entry, "sliding")
        before = entry["after"] if sliding else None
        in_turn |= sliding
        history = self.history(model, before, in_turn)
        run = self.corrected(model, before, runs, in_turn)
        run, observed, history = at_common_step(run, self.observed, history)
        if sliding:
            return correct_run(study, entry, Plan(1, (), ()), run, observed, history, context)
        steps, plan = chain_of(study, model, label), self.plan(model)
        if in_turn:  # a year's fit ends before its first forecast
            context.lead_days = max(each["lead_days"] for each in study["models"].values())
            years = tuple(run.dates.season_year(plan.first_month))
            whole = run.on(all_dates([plan.cut(history, years), run]))
            return as_issued(study, steps, plan, whole, observed, history, context).on(run.dates)
        gauges, training = training_pair(study, plan, plan.calibration, observed, history)
        return refit(steps, run, gauges, training, context).where(gauges.usable)

    def history(self, model: str, label: str | None = None, in_turn: bool = False) -> Record:
        """The study's historical run after a method, continued by the forecasts that were kept."""
        study, read = self.results.study, self.results.records
        files = (issued if in_turn else path)(study, model, "historical", label)
        if isinstance(files, str):
            stored = read(files)[0]
        else:
            parts = zip(study["models"][model]["components"], files, strict=True)
            stored = combine({part: read(file)[0] for part, file in parts})
        return extended(stored, self.corrected(model, label, self.kept, in_turn))

    def plan(self, model: str) -> Plan:
        """Years after the study's last are fitted on too, unless it sets a `calibration`."""
        plan = self.results.plan(model)
        if self.results.study["calibration"]:
            return plan
        last = self.observed.dates.season_year(plan.first_month).max()
        later = range(max(plan.calibration + plan.tested) + 1, last + 1)
        return replace(plan, calibration=(*plan.calibration, *later))

    def context(self, model: str) -> Context:
        study = self.results.study
        return Context(
            rain=self.results.rain,
            seed=study["seed"],
            lead_days=study["models"][model]["lead_days"],
            title=f"{study['name']}, {model}",
            forecast=True,
            fallbacks=self.fallbacks,
            variable=study["variable"],
        )

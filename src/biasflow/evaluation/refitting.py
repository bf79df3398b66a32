"""A model's recommended method, fitted again on another record than the study's gauges."""

from biasflow.contract.context import Context
from biasflow.engine.chain import refit
from biasflow.engine.folds import training_pair
from biasflow.evaluation.results import Results
from biasflow.series.aggregate import at_common_step
from biasflow.series.record import Record
from biasflow.study.methods import chain_of
from biasflow.study.sites import ANYWHERE, is_portable


def portable_method(results: Results, model: str) -> str | None:
    """The recommended one; None if that is the raw model, or is tied to the gauges."""
    label = results.table("recommended_methods", model=model)["method"].iloc[0]
    return label if is_portable(results.study, model, label) else None


def refitted(
    results: Results, model: str, run: Record, reference: Record, historical: Record
) -> Record:
    """`anchored` takes the place of a method that is not portable."""
    study, plan, label = results.study, results.plan(model), portable_method(results, model)
    run, *pair = at_common_step(run, reference, historical)
    gauges, training = training_pair(study, plan, plan.calibration, *pair)
    title = f"{study['name']}, {model}"
    context = Context(results.rain, study["seed"], title=title, variable=study["variable"])
    steps = chain_of(study, model, label) if label else [ANYWHERE]
    return refit(steps, run, gauges, training, context).where(gauges.usable)

"""Study files: reading, checking and completing them."""

from biasflow.series.kinds import KINDS, Kind
from biasflow.series.variables import VARIABLES, Variable
from biasflow.study.types import Entry, Input, Model, Order, Study

__all__ = ["Entry", "Input", "Model", "Order", "Study", "kind_of", "variable_of"]


def kind_of(study: Study) -> Kind:
    return KINDS[study["kind"]]


def variable_of(study: Study) -> Variable:
    return VARIABLES[study["variable"]]

"""Study files: reading, checking and completing them."""

from biasflow.study.types import Entry, Input, Model, Order, Study

__all__ = ["Entry", "Input", "Model", "Order", "Study"]

"""Which machine runs which strategy."""

from cau_core.calculus.reduction import Strategy

from .by_value import ByValue
from .interface import Machine

MACHINES: dict[Strategy, Machine] = {"value": ByValue()}

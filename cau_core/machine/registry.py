"""Which machine runs which strategy."""

from .by_value import ByValue
from .interface import Machine, Strategy

MACHINES: dict[Strategy, Machine] = {"value": ByValue()}

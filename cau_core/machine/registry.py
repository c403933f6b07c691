"""Which machine runs which strategy."""

from typing import get_args

from cau_core.calculus.reduction import Strategy

from .interface import Machine
from .machines import LoopMachine

MACHINES: dict[Strategy, Machine] = {name: LoopMachine(name) for name in get_args(Strategy)}

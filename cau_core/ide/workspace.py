"""The texts that an editor has open, and the limits on them."""

from cau_core import __version__
from cau_core.program.limits import BackgroundLimits as BackgroundLimits
from cau_core.program.limits import FirstPassLimits as FirstPassLimits
from cau_core.program.limits import Limits as Limits

VERSION = __version__

"""The Calculus of Audited Units. The names below are the public interface; all else may change.

>>> import cau_core
>>> cau_core.run("!plus 1 1")[0].display
'!2'
"""

from .api import check, normalize, run
from .program.limits import Limits
from .program.results import Diagnostic, Result

__version__ = "0.2.0"
__all__ = ["Diagnostic", "Limits", "Result", "check", "normalize", "run"]

"""Ext over the Steenrod algebra: the E2 page of the Adams spectral sequence.

>>> sphere = Ext("S0")
>>> h0, h1, h2 = sphere["h0"], sphere["h1"], sphere["h2"]
>>> h1**3 == h0**2 * h2
True
"""

from . import _native
from .algebra import Algebra, Operation
from .chart import Chart
from .classes import Class, Coset, massey
from .errors import (
    InputError,
    NotComputedError,
    RangeError,
    ResourceError,
    SteenrodError,
    SteenrodWarning,
    StoreError,
    UndefinedError,
)
from .ext import Dimensions, Estimate, Ext
from .groebner import Submodule
from .maps import Map
from .module import Module
from .presentation import Presentation, Relation
from .verification import Verification, verify

__version__ = _native.version

__all__ = [
    "Algebra",
    "Chart",
    "Class",
    "Coset",
    "Dimensions",
    "Estimate",
    "Ext",
    "InputError",
    "Map",
    "Module",
    "NotComputedError",
    "Operation",
    "Presentation",
    "RangeError",
    "Relation",
    "ResourceError",
    "SteenrodError",
    "SteenrodWarning",
    "StoreError",
    "Submodule",
    "UndefinedError",
    "Verification",
    "massey",
    "verify",
]

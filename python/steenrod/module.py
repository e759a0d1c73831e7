"""Modules over the Steenrod algebra."""

from __future__ import annotations

import os
from typing import Literal

from . import _native
from ._common import Path, integer, warn
from .algebra import Algebra


class Module:
    """A built-in module, a file, or an expression in them, as the command takes.

    ``m + n`` is the wedge, and ``m * n`` or ``m ^ n`` is the smash product.
    """

    def __init__(self, name: Path, *, prime: int | None = None, over: str | None = None) -> None:
        self._native = _native.Module(os.fspath(name), None, prime, over)
        warn(self._native.warnings())

    @classmethod
    def _of(cls, native: _native.Module) -> Module:
        module = cls.__new__(cls)
        module._native = native
        warn(native.warnings())
        return module

    @classmethod
    def parse(
        cls, text: str, *, name: str = "M", prime: int | None = None, over: str | None = None
    ) -> Module:
        """The module that a file with this text defines, such as "Sq2 x0 = x2"."""
        return cls._of(_native.Module(name, text, prime, over))

    @property
    def name(self) -> str:
        """What it is called."""
        return self._native.name()

    @property
    def algebra(self) -> Algebra:
        """The algebra that it is over."""
        return Algebra._of(self._native.algebra())

    @property
    def bottom(self) -> int:
        """It is zero below this degree."""
        return self._native.span()[0]

    @property
    def top(self) -> int | None:
        """It is zero above this degree, if such a degree is known."""
        return self._native.span()[1]

    def shift(self, n: int) -> Module:
        """The suspension."""
        return self._of(self._native.shift(f"shift({self.name}, {n})", integer(n, "the shift")))

    def dual(self) -> Module:
        """The Spanier–Whitehead dual of a finite module."""
        return self._of(self._native.dual(f"dual({self.name})"))

    def skeleton(self, top: int) -> Module:
        """The cells of this degree and below."""
        name = f"skeleton({self.name}, {top})"
        return self._of(self._native.between(name, None, integer(top, "the degree")))

    def truncate(self, bottom: int, top: int | None = None) -> Module:
        """The cells of these degrees and those between. Without `top` there is no top."""
        ends = [integer(end, "the degree") for end in (bottom, top) if end is not None]
        name = f"truncate({self.name}, {', '.join(map(str, ends))})"
        return self._of(self._native.between(name, bottom, top))

    def restrict(self, over: str) -> Module:
        """The same module over a subalgebra."""
        return self._of(self._native.restrict(Algebra(self.algebra.prime, over)._native))

    def induce(self) -> Module:
        """A ⊗_B M, for a module M whose file is over a subalgebra B."""
        return self._of(self._native.induce(f"induce({self.name})"))

    def write(self, format: Literal["text", "sseq", "bruner"] = "text") -> str:
        """The text of a file that defines it."""
        return self._native.write(format)

    def __add__(self, other: Module) -> Module:
        if not isinstance(other, Module):
            return NotImplemented
        return self._of(self._native.join(f"sum({self.name}, {other.name})", other._native, False))

    def __mul__(self, other: Module) -> Module:
        if not isinstance(other, Module):
            return NotImplemented
        return self._of(self._native.join(f"smash({self.name}, {other.name})", other._native, True))

    __xor__ = __mul__

    def __repr__(self) -> str:
        return f"<Module {self.name} over {self.algebra.name} at p = {self.algebra.prime}>"

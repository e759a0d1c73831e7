"""Linear maps on Ext."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from . import _native
from ._common import Path, bounds, settings, warn
from .classes import Class
from .errors import InputError, NotComputedError

if TYPE_CHECKING:
    from ._native import _Matrices
    from .ext import Ext


class Map:
    """A map from one Ext to another, known on a range. Calling it applies it to a class.

    It comes from `Map.induced`, `Ext.multiplication` or `Ext.restriction`.
    """

    def __init__(self, source: Ext, target: Ext, matrices: _Matrices) -> None:
        self.source, self.target = source, target
        #: What it adds to the stem and to s.
        self.shift = matrices[:2]
        self._blocks = {(stem, s): (columns, rows) for stem, s, columns, rows in matrices[2]}

    @classmethod
    def induced(
        cls,
        file: Path | None = None,
        *,
        text: str | None = None,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
        prime: int | None = None,
        over: str | None = None,
        store: Path | None = None,
        target_store: Path | None = None,
        threads: int | None = None,
        memory: str | None = None,
    ) -> Map:
        """The map that a module map induces, or the connecting map of a short exact sequence.

        Give a file that `steenrod map` takes, or the text of one. The range is that of the source.
        """
        from .ext import Ext

        if (file is None) == (text is None):
            raise InputError("give either a file or a text")
        source, target, matrices, warnings = _native.module_map(
            ("the map" if file is None else os.fspath(file), text),
            (prime, over),
            (store, target_store),
            settings(threads, memory),
            bounds(max_t, max_stem, max_s),
        )
        warn(warnings)
        return cls(Ext._of(source), Ext._of(target), matrices)

    def bidegrees(self) -> list[tuple[int, int]]:
        """The (stem, s) of the nonzero groups that it is known on."""
        return list(self._blocks)

    def matrix(self, stem: int, s: int) -> list[list[int]]:
        """Its matrix on one of those groups, in the canonical bases, with a row for each class."""
        columns, rows = self._block(stem, s)
        return [[row.get(j, 0) for j in range(columns)] for row in map(dict, rows)]

    def _block(self, stem: int, s: int) -> tuple[int, list[list[tuple[int, int]]]]:
        if (stem, s) not in self._blocks:
            raise NotComputedError(f"the map has no matrix at stem {stem}, s = {s}")
        return self._blocks[stem, s]

    def __call__(self, x: Class) -> Class:
        if x.ext != self.source:
            raise InputError(f"{x} is not a class of this map's source")
        place = x.stem + self.shift[0], x.s + self.shift[1]
        rows = self._block(x.stem, x.s)[1] if x else []
        images = (c * Class(self.target, (*place, rows[i])) for i, c in x._entries.items())
        return sum(images, Class(self.target, (*place, [])))

    def __repr__(self) -> str:
        return f"<Map from Ext of {self.source.name} to Ext of {self.target.name}>"

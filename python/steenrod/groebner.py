"""Gröbner bases over any filtered-commutative algebra."""

from __future__ import annotations

import os
import re
from functools import cached_property

from . import _native
from ._common import Path, bounds, warn
from .errors import InputError, NotComputedError


class Submodule:
    """A left ideal or a submodule of a free module, in the language of `steenrod groebner`.

    Elements go in and come out as text, in the names that the definition gives. A spelling in the
    definition that is doubtful, but has an answer, raises a `SteenrodWarning`.
    """

    def __init__(self, text: str, *, name: str = "the text") -> None:
        self._name, self._text = name, text
        warn(_native.groebner_warnings(name, text))

    @classmethod
    def read(cls, path: Path) -> Submodule:
        """The one that a file defines."""
        return cls(_native.read_text(path), name=os.fspath(path))

    def _sections(self, show: str, more: str = "", max_t: int | None = None) -> list[list[str]]:
        """The report has headings, and the items under each are indented."""
        text, limit = f"{self._text}\n{more}", bounds(max_t, None, None)
        sections: list[list[str]] = []
        for line in _native.groebner(self._name, text, show, limit).splitlines():
            if line.startswith(" "):
                sections[-1].append(line.strip())
            else:
                sections.append([])
        return sections

    @cached_property
    def groebner_basis(self) -> list[str]:
        """The reduced Gröbner basis."""
        return self._sections("basis")[0]

    def normal_forms(self, *elements: str) -> list[str]:
        """The normal forms of some elements. The basis is computed once for all of them."""
        more = "".join(f"reduce ({element})\n" for element in elements)
        if more.count("\n") != len(elements) or "#" in more:
            raise InputError("an element must be on one line, without a comment")
        lines = self._sections("normal-forms", more)[0]
        forms = [line.partition(" -> ")[2] for line in lines[len(lines) - len(elements) :]]
        for form in forms:
            if form.startswith("not computed"):
                raise NotComputedError(form.partition(": ")[2])
            if form.startswith("an element "):
                raise InputError(form)
        return forms

    def __contains__(self, element: str) -> bool:
        return self.normal_forms(element) == ["0"]

    def syzygies(self) -> list[str]:
        """Generators of the syzygies of the submodule's generators, which are [1], [2], …."""
        return self._sections("syzygies")[1]

    def hilbert_function(self, *, max_t: int | None = None) -> dict[int, int]:
        """The nonzero dimensions of the quotient, by degree."""
        lines = "\n".join(self._sections("quotient", max_t=max_t)[0])
        return {int(t): int(n) for t, n in re.findall(r"^degree (-?\d+) \((\d+)\)", lines, re.M)}

    def betti_numbers(
        self, *, max_t: int | None = None, max_stem: int | None = None, max_s: int | None = None
    ) -> dict[tuple[int, int], int]:
        """The nonzero Betti numbers of the quotient's minimal resolution, by (stem, s)."""
        table = _native.groebner(self._name, self._text, "betti", bounds(max_t, max_stem, max_s))
        rows = (map(int, line.split(",")) for line in table.splitlines()[1:])
        return {(stem, s): dimension for stem, s, _, dimension in rows}

    def resolution(
        self, *, max_t: int | None = None, max_stem: int | None = None, max_s: int | None = None
    ) -> str:
        """The differentials of that resolution and its Betti table, as the command prints them."""
        limit = bounds(max_t, max_stem, max_s)
        return _native.groebner(self._name, self._text, "resolution", limit)

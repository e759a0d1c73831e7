"""Generators and relations."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .classes import Class
from .errors import NotComputedError

if TYPE_CHECKING:
    from .ext import Ext


@dataclass(frozen=True)
class Relation:
    """An element of the reduced Gröbner basis."""

    stem: int
    s: int
    #: As "lead = the rest".
    text: str
    #: Whether it belongs to the minimal set.
    minimal: bool

    def __str__(self) -> str:
        return self.text


class Presentation:
    """Ext in a range, as a ring or as a module over the ring. It comes from `Ext.presentation`."""

    def __init__(self, ext: Ext, text: str) -> None:
        data = json.loads(text)
        self._tops: list[int] = data["max_t_by_s"]
        #: The generators, by name.
        self.indecomposables: dict[str, Class] = {
            x["name"]: Class(ext, (x["stem"], x["s"], [(x["index"], 1)]))
            for x in data["indecomposables"]
        }
        #: The reduced Gröbner basis of the relations.
        self.groebner_basis = [
            Relation(r["stem"], r["s"], r["text"], r["minimal"]) for r in data["relations"]
        ]
        #: A minimal set of relations.
        self.relations = [relation for relation in self.groebner_basis if relation.minimal]
        self._basis: dict[tuple[int, int], dict[str, Class]] = {}
        for x in data["basis"]:
            value = Class(ext, (x["stem"], x["s"], list(enumerate(x["coordinates"]))))
            self._basis.setdefault((x["stem"], x["s"]), {})[x["name"]] = value

    def basis(self, stem: int, s: int) -> dict[str, Class]:
        """The monomial basis of one group, by name."""
        check_computed(self._tops, stem, s)
        return dict(self._basis.get((stem, s), {}))

    def __repr__(self) -> str:
        counts = f"{len(self.indecomposables)} indecomposables and {len(self.relations)} relations"
        return f"<Presentation with {counts}>"


def check_computed(tops: list[int], stem: int, s: int) -> None:
    """Refuses a bidegree outside a range, which is given by its highest t for each s."""
    if s >= len(tops) or (s >= 0 and stem + s > tops[s]):
        raise NotComputedError(f"stem {stem}, s = {s} is outside the range")

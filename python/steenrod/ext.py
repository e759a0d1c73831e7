"""Ext of one module."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from . import _native
from ._common import Path, bounds, integer, settings, warn
from .algebra import Algebra, Operation
from .chart import Chart
from .classes import Class, Coset
from .errors import InputError
from .maps import Map
from .module import Module
from .presentation import Presentation, check_computed


class Dimensions(Mapping[tuple[int, int], int]):
    """Dimensions by (stem, s). It lists the nonzero ones, gives 0 for the others in its range, and
    raises `NotComputedError` outside that."""

    def __init__(self, tops: list[int], groups: list[tuple[int, int, int]]) -> None:
        self._tops = tops
        self._nonzero = {(stem, s): dimension for stem, s, dimension in groups}

    def __getitem__(self, bidegree: tuple[int, int]) -> int:
        check_computed(self._tops, *bidegree)
        return self._nonzero.get(bidegree, 0)

    def __contains__(self, bidegree: object) -> bool:
        return bidegree in self._nonzero

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return iter(self._nonzero)

    def __len__(self) -> int:
        return len(self._nonzero)

    def __repr__(self) -> str:
        return f"Dimensions({self._nonzero})"


@dataclass(frozen=True)
class Estimate:
    """What a range will take, roughly."""

    cpu_seconds: float
    wall_seconds: float
    memory_bytes: int
    disk_bytes: int
    classes: int
    temporary_disk_bytes: int = 0
    """Beside the store while it runs, for what does not fit in the limit on memory."""


class Ext:
    """Ext(M, F_p) for one module. Each question computes what it needs, and that is kept.

    With `store` it is also kept in a file, which the command can use too. A range is given by
    `max_t`, or by `max_stem` and `max_s`, or by any more of the three.
    """

    def __init__(
        self,
        module: Module | Path = "S0",
        *,
        prime: int | None = None,
        over: str | None = None,
        store: Path | None = None,
        sphere_store: Path | None = None,
        threads: int | None = None,
        memory: str | None = None,
    ) -> None:
        if not isinstance(module, Module):
            module = Module(module, prime=prime, over=over)
        elif prime not in (None, module.algebra.prime):
            raise InputError(f"{module.name} is a module at p = {module.algebra.prime}")
        elif over is not None:
            module = module.restrict(over)
        native = _native.Ext(module._native, (store, sphere_store), settings(threads, memory))
        self._become(native, False)

    def _become(self, native: _native.Ext, side: bool) -> None:
        # `_side` says that this is the ring that acts on the native one.
        self._native, self._side = native, side
        #: The algebra that it is over. For a module A ⊗_B M, such as tmf, that is B.
        self.algebra = Algebra._of(native.algebra())
        #: The module's name.
        self.name = "S0" if side else native.name
        #: Whether the module is F_p.
        self.is_ring = side or native.is_ring

    @classmethod
    def _of(cls, native: _native.Ext, side: bool = False) -> Ext:
        ext = cls.__new__(cls)
        ext._become(native, side)
        return ext

    @property
    def ring(self) -> Ext:
        """Ext of F_p over the same algebra, which acts on this."""
        return self if self.is_ring else self._of(self._native, True)

    def dimensions(
        self, *, max_t: int | None = None, max_stem: int | None = None, max_s: int | None = None
    ) -> Dimensions:
        """Resolves a range, and gives its dimensions."""
        return Dimensions(*self._native.dimensions(self._side, bounds(max_t, max_stem, max_s)))

    def estimate(
        self,
        *,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
        products: bool = False,
    ) -> Estimate:
        """What `dimensions` will take, or with `products` what `presentation` will, from a run of
        a few seconds."""
        limit = bounds(max_t, max_stem, max_s)
        return Estimate(*self._native.estimate(self._side, limit, products))

    def dimension(self, stem: int, s: int) -> int:
        """The dimension of one group."""
        stem, s = integer(stem, "the stem"), integer(s, "s")
        return self._native.dimension(self._side, stem, s) if s >= 0 else 0

    def basis(self, stem: int, s: int) -> list[Class]:
        """The canonical basis of one group. It is dual to the generators of the resolution."""
        return [Class(self, (int(stem), int(s), [(i, 1)])) for i in range(self.dimension(stem, s))]

    def differential(self, stem: int, s: int, index: int) -> dict[tuple[int, int, int], Operation]:
        """d of a generator of the resolution: its coefficients, by (stem, s − 1, index)."""
        if not 0 <= index < self.dimension(stem, s):
            raise InputError(f"stem {stem}, s = {s} has no generator {index}")
        terms: dict[tuple[int, int, int], list[tuple[str, int, int]]] = {}
        for name, c, t, i in self._native.differential(self._side, stem, s, index):
            terms.setdefault((t - s + 1, s - 1, i), []).append((name, stem + s - t, c))
        return {generator: Operation(self.algebra, each) for generator, each in terms.items()}

    def eval(
        self,
        expression: str,
        *,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
    ) -> Coset:
        """The value of an expression such as "<h1, h0, h1>". A range is a limit on the work."""
        limit = bounds(max_t, max_stem, max_s)
        in_ring, classes, warnings = self._native.evaluate(self._side, expression, limit)
        warn(warnings)
        return Coset._of(self.ring if in_ring else self, classes)

    def __getitem__(self, name: str) -> Class:
        """A class by its name, such as "h0", "x(8,3,0)" or "m(2,1,0)", or by an expression."""
        coset = self.eval(name)
        if coset.indeterminacy:
            raise InputError(f"{name} has indeterminacy: use eval")
        return coset.representative

    def presentation(
        self, *, max_t: int | None = None, max_stem: int | None = None, max_s: int | None = None
    ) -> Presentation:
        """Generators and relations in a range."""
        text = self._native.presentation(self._side, bounds(max_t, max_stem, max_s))
        return Presentation(self, text)

    def multiplication(
        self,
        by: Class | str,
        *,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
    ) -> Map:
        """Multiplication on the left by a class of the ring, where the product is in a range."""
        x = self[by] if isinstance(by, str) else by
        x._check_acts_on(self)
        limit = bounds(max_t, max_stem, max_s)
        return Map(self, self, self._native.multiplication(self._side, x._plain(), limit))

    def restriction(
        self,
        to: str,
        *,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
        target_store: Path | None = None,
    ) -> Map:
        """The restriction to a subalgebra. For the sphere and "A(2)" it is the map to tmf."""
        algebra, limit = Algebra(self.algebra.prime, to)._native, bounds(max_t, max_stem, max_s)
        target, matrices = self._native.restriction(self._side, algebra, target_store, limit)
        return Map(self, self._of(target), matrices)

    def chart(
        self,
        *,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
        by: Sequence[str] | None = None,
        window: str | None = None,
        labels: Mapping[Class | str, str] | None = None,
    ) -> Chart:
        """The chart of a range.

        `by` names the classes whose products are drawn, `window` is a part such as "20..60,0..25",
        and `labels` gives some dots names of your own.
        """
        lines = [by] if isinstance(by, str) else None if by is None else list(by)
        names = []
        for x, name in (labels or {}).items():
            if isinstance(x, Class) and x.ext != self:
                raise InputError(f"{x} is not a class of this Ext")
            names.append((x if isinstance(x, str) else x._formula(), name))
        limit = bounds(max_t, max_stem, max_s)
        return Chart(self._native.chart(self._side, limit, lines, names, window))

    def export_lin(self, path: Path, *, max_t: int, name: str | None = None) -> None:
        """Writes Lin's database X_AdamsSS.db."""
        self._native.export_lin(self._side, bounds(max_t, None, None), path, name)

    def export_bruner(
        self,
        folder: Path,
        *,
        max_t: int | None = None,
        max_stem: int | None = None,
        max_s: int | None = None,
    ) -> None:
        """Writes Bruner's files hDiff.0, hDiff.1, … in a folder."""
        self._native.export_bruner(self._side, bounds(max_t, max_stem, max_s), folder)

    def __eq__(self, other: object) -> bool:
        """Rings over one algebra are equal. Any other Ext is equal only to itself."""
        if not isinstance(other, Ext) or self.is_ring != other.is_ring:
            return False
        return self.algebra == other.algebra if self.is_ring else self._native is other._native

    def __hash__(self) -> int:
        return hash(self.algebra)

    def __repr__(self) -> str:
        return f"<Ext of {self.name} over {self.algebra.name} at p = {self.algebra.prime}>"

"""The Steenrod algebra, its sub-Hopf algebras, and their elements."""

from __future__ import annotations

from . import _native
from ._common import integer, warn
from .errors import InputError


class Algebra:
    """The mod p Steenrod algebra, or a sub-Hopf algebra such as "A(2)", "E(1)" or a profile.

    Calling it reads an element: ``Algebra()("Sq2 Sq2")``.
    """

    # Whether 2 is only the default.
    _is_assumed = False

    def __init__(self, prime: int | None = None, over: str = "A") -> None:
        self._is_assumed = prime is None
        self._native = _native.Algebra(2 if prime is None else integer(prime, "the prime"), over)
        warn(_native.doubts("algebra", over, None))

    @classmethod
    def _of(cls, native: _native.Algebra) -> Algebra:
        algebra = cls.__new__(cls)
        algebra._native = native
        return algebra

    @property
    def prime(self) -> int:
        """p."""
        return self._native.prime()

    @property
    def name(self) -> str:
        """Such as "A" or "A(2)"."""
        return self._native.name()

    def dimension(self, degree: int) -> int:
        """The dimension in one degree."""
        return self._native.dimension(integer(degree, "the degree"))

    def basis(self, degree: int) -> list[Operation]:
        """The Milnor basis of one degree, in rising monomial order."""
        names = self._native.basis(integer(degree, "the degree"))
        return [Operation(self, [(name, degree, 1)]) for name in names]

    def __call__(self, expression: str | int) -> Operation:
        terms = self._native.terms(str(expression))
        warn(_native.doubts("operation", str(expression), None if self._is_assumed else self.prime))
        return Operation(self, terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algebra) and (self.prime, self.name) == (other.prime, other.name)

    def __hash__(self) -> int:
        return hash((self.prime, self.name))

    def __repr__(self) -> str:
        return f"Algebra({self.prime}, {self.name!r})"


class Operation:
    """An element of an `Algebra`. In a product the rightmost factor acts first."""

    def __init__(self, algebra: Algebra, terms: list[tuple[str, int, int]]) -> None:
        self.algebra = algebra
        self._terms = terms

    @property
    def degree(self) -> int:
        """Its degree. It must be homogeneous and not zero."""
        degrees = {degree for _, degree, _ in self._terms}
        if len(degrees) != 1:
            raise InputError(f"{self} has no single degree")
        return degrees.pop()

    def terms(self) -> dict[Operation, int]:
        """The Milnor basis elements in it, with their coefficients."""
        return {Operation(self.algebra, [(name, n, 1)]): c for name, n, c in self._terms}

    def adem(self) -> str:
        """It as a sum of admissible monomials."""
        return self.algebra._native.words(str(self), True)

    def ordered(self) -> str:
        """It as a sum of products of the Q_k and P^i_j, lowest degree leftmost."""
        return self.algebra._native.words(str(self), False)

    def _combine(self, form: str, other: object) -> Operation:
        if isinstance(other, Operation):
            if other.algebra != self.algebra:
                raise InputError("the operations belong to different algebras")
            return self.algebra(form.format(self, other))
        if hasattr(other, "__index__"):
            return self.algebra(form.format(self, other.__index__() % self.algebra.prime))
        return NotImplemented  # type: ignore[no-any-return]

    def __add__(self, other: Operation | int) -> Operation:
        return self._combine("({}) + ({})", other)

    def __sub__(self, other: Operation | int) -> Operation:
        return self._combine("({}) - ({})", other)

    def __mul__(self, other: Operation | int) -> Operation:
        return self._combine("({}) * ({})", other)

    def __radd__(self, other: int) -> Operation:
        return self + other

    def __rsub__(self, other: int) -> Operation:
        return -self + other

    def __rmul__(self, other: int) -> Operation:
        return self * other

    def __neg__(self) -> Operation:
        return self * -1

    def __pow__(self, exponent: int) -> Operation:
        return self.algebra(f"({self})^{integer(exponent, 'the exponent')}")

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int):
            return not self - other
        if not isinstance(other, Operation):
            return NotImplemented
        return (self.algebra, set(self._terms)) == (other.algebra, set(other._terms))

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __repr__(self) -> str:
        def term(name: str, c: int) -> str:
            return name if c == 1 else str(c) if name == "1" else f"{c} {name}"

        return " + ".join(term(name, c) for name, _, c in reversed(self._terms)) or "0"

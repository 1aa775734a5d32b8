"""The existence proof, carried out: integer generators of a cone, and their sum.

The work is exponential in the dimension and the result is not the smallest equivalent vector.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import neg
from typing import TypeAlias

from flint import fmpz_mat

from equikern.errors import InputError
from equikern.exact import Number, clear_denominators, dot, exact_tuple, whole

Vector: TypeAlias = tuple[int, ...]

MAX_DIFFERENCES = 500_000
"""The most differences of points that are listed; at delta 1 that allows 8 entries."""


def cone_generators(matrix: Iterable[Iterable[Number]], dimension: int) -> list[Vector]:
    """Return integer vectors whose non-negative combinations are the cone ``matrix @ x >= 0``.

    Each is the least integer solution of ``dimension - 1`` independent rows of the matrix and the
    identity, so for an integer matrix its l1 norm is within `norm_bounds.generator_bound`.
    """
    size = whole(dimension, "the dimension", 0)
    cone = _Cone([tuple(int(i == j) for j in range(size)) for i in range(size)])
    for entries in matrix:
        row = clear_denominators(exact_tuple(entries))[0]
        if len(row) != size:
            raise InputError(f"a row has {len(row)} entries in {size} dimensions")
        cone.cut(row)
    return sorted([*cone.rays, *cone.lines, *(tuple(map(neg, line)) for line in cone.lines)])


def equivalence_cone(weights: Iterable[Number], delta: int) -> list[Vector]:
    """Return the rows of the cone whose relative interior is the vectors equivalent to `weights`.

    They are the differences ``u - v`` of integer points of ``[-delta, delta]^N`` with
    ``weights . u >= weights . v``, without multiples, and the nearest ties first.
    """
    scaled = clear_denominators(exact_tuple(weights))[0]
    reach = 2 * whole(delta, "delta", 1)
    if any((2 * reach + 1) ** (k + 1) > MAX_DIFFERENCES for k in range(len(scaled))):
        raise InputError(
            f"the cone has more than the limit of {MAX_DIFFERENCES:,} rows; "
            "equikern.vector finds an equivalent vector without listing them"
        )
    differences = itertools.product(range(-reach, reach + 1), repeat=len(scaled))
    valued = ((dot(scaled, z), z) for z in differences if math.gcd(*z) == 1)
    return [z for _, z in sorted(pair for pair in valued if pair[0] >= 0)]


def generator_sum(weights: Iterable[Number], delta: int) -> Vector:
    """Return an integer vector equivalent to `weights` on ``[-delta, delta]^N``.

    It is the sum of a maximal independent set of generators of the `equivalence_cone`, which lies
    in the relative interior, so its l1 norm is within `norm_bounds.upper_bound`.
    """
    entries = exact_tuple(weights)
    generators = cone_generators(equivalence_cone(entries, delta), len(entries))
    basis: list[Vector] = []
    for generator in sorted(generators, key=lambda vector: sum(map(abs, vector))):
        if fmpz_mat([*basis, generator]).rank() > len(basis):
            basis.append(generator)
    return tuple(sum(vector[k] for vector in basis) for k in range(len(entries)))


@dataclass
class _Cone:
    """The double description method: a cone as its lines and extreme rays, cut row by row.

    Each ray maps to the set of rows that are tight on it, as bits. Redundant rows get no bit.
    """

    lines: list[Vector]
    rays: dict[Vector, int] = field(default_factory=dict)
    next_bit: int = 1

    def cut(self, row: Vector) -> None:
        """Intersect the cone with ``row . x >= 0``."""
        if crossing := next((line for line in self.lines if dot(row, line)), None):
            self._halve_line(row, crossing)
        elif any(dot(row, ray) < 0 for ray in self.rays):
            self._cut_rays(row)
        else:
            return
        self.next_bit <<= 1

    def _halve_line(self, row: Vector, line: Vector) -> None:
        """Keep one half of a line as a ray, and slide all else along it onto the row's plane."""
        ray = line if dot(row, line) > 0 else tuple(map(neg, line))
        self.lines = [_onto_plane(row, ray, other) for other in self.lines if other != line]
        self.rays = {
            _onto_plane(row, ray, other): tight | self.next_bit
            for other, tight in self.rays.items()
        }
        self.rays[ray] = self.next_bit - 1

    def _cut_rays(self, row: Vector) -> None:
        """Drop the rays outside, and add one where each edge from inside meets the row's plane."""
        side = {ray: dot(row, ray) for ray in self.rays}
        kept = {
            ray: tight if side[ray] else tight | self.next_bit
            for ray, tight in self.rays.items()
            if side[ray] >= 0
        }
        inside = [ray for ray in self.rays if side[ray] > 0]
        outside = [ray for ray in self.rays if side[ray] < 0]
        for first, second in itertools.product(inside, outside):
            common = self.rays[first] & self.rays[second]
            # Two extreme rays span an edge when no third is tight on all the rows they share.
            if sum(tight & common == common for tight in self.rays.values()) == 2:
                kept[_onto_plane(row, first, second)] = common | self.next_bit
        self.rays = kept


def _onto_plane(row: Vector, inside: Vector, vector: Sequence[int]) -> Vector:
    """Add a multiple of `inside` to `vector` so that ``row . x = 0``, in lowest terms."""
    keep, add = dot(row, inside), -dot(row, vector)
    moved = [keep * entry + add * step for entry, step in zip(vector, inside)]
    divisor = math.gcd(*moved)
    return tuple(entry // divisor for entry in moved)

"""The scan of a four-list meet in the middle, on fingerprints of the sums.

A *quarter* is a list of subset sums, sorted by their residue modulo a small prime. It is given as
fingerprints and, for the outer quarter of a half, residues or, for the
inner one, the place where each residue starts.
"""

from typing import TypeAlias

from equikern.solvers.packing.kernels.primitives import zeros

PRIME = 1_111_111_111_111_111_111
"""A prime below 2^60 that is not near a power of two, so that binary data does not collide."""

_SPREAD = 686_704_431_944_327_609
"""About `PRIME` over the golden ratio: multiples of it scatter evenly."""

Half: TypeAlias = tuple[list[int], list[int], list[int], list[int]]


def fingerprint(total: int) -> int:
    """Map a sum of any size below `PRIME`, additively; this one runs only as plain Python."""
    return total * _SPREAD % PRIME


def _gather(half: Half, residue: int, sums: list[int]) -> int:
    """Write the fingerprints of a half's sums with a residue; return how many there are.

    If they are more than `sums` holds, only the count is of use.
    """
    outer, residues, inner, starts = half
    modulus, count = len(starts) - 1, 0
    for place in range(len(outer)):
        wanted = residue - residues[place]
        wanted += modulus if wanted < 0 else 0
        first, size = starts[wanted], starts[wanted + 1] - starts[wanted]
        if count + size <= len(sums):
            for offset in range(size):
                total = outer[place] + inner[first + offset]
                sums[count + offset] = total - PRIME if total >= PRIME else total
        count += size
    return count


def _sift(sums: list[int], count: int, others: list[int], other_count: int, bits: int) -> int:
    """Keep, at the front of `sums`, those that share a slot with one of `others`."""
    marks = zeros((1 << bits >> 6) + 1)
    for place in range(other_count):
        slot = others[place] >> 60 - bits
        marks[slot >> 6] |= 1 << (slot & 63)
    kept = 0
    for place in range(count):
        slot = sums[place] >> 60 - bits
        sums[kept] = sums[place]
        kept += marks[slot >> 6] >> (slot & 63) & 1
    return kept


def first_match(left: Half, right: Half, first: int, last: int, room: int) -> int:
    """Return the first residue from `first` that may hold a sum common to both halves, or `last`.

    Equal sums have equal residues and fingerprints, so no match is passed over. A residue with
    more than `room` sums is returned unexamined.
    """
    lefts, rights = zeros(room), zeros(room)
    bits = 3
    while 1 << bits < 8 * room:
        bits += 1
    for residue in range(first, last):
        left_count, right_count = _gather(left, residue, lefts), _gather(right, residue, rights)
        if max(left_count, right_count) > room:
            return residue
        right_count = _sift(rights, right_count, lefts, left_count, bits)
        left_count = _sift(lefts, left_count, rights, right_count, bits)
        common = set(lefts[:left_count])
        for place in range(right_count):
            if rights[place] in common:
                return residue
    return last

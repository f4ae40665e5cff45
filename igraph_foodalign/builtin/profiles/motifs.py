"""Motif roles, counted by matrix products.

Take a focal species i and two others, j and k. Each pair is linked in one of four ways: `o` (out: the first
is a resource of the second), `i` (in: the first consumes the second), `m` (mutual) or `n` (not at all).
A role is a code of three letters, for the pairs (i, j), (j, k) and (i, k). With one 0/1 matrix a letter,
a role that has no `n` is the row sum of (first @ second) * third. One that has an `n` follows from the
degrees, less the triples in which that pair is linked after all.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

# Named <motif>_<predators within it>_<prey within it>, with the motifs numbered as in pymfinder.
ROLES = {
    "S1_0_1": "iin", "S1_1_1": "ino", "S1_1_0": "oon",
    "S2_0_2": "ioi", "S2_1_1": "ioo", "S2_2_0": "ooo",
    "S3_1_1": "ooi",
    "S4_0_1": "ion", "S4_2_0": "ono",
    "S5_0_2": "ini", "S5_1_0": "oin",
    "D1_1_2": "iom", "D1_2_0": "omo",
    "D2_0_2": "imi", "D2_2_1": "moo",
    "D3_1_2": "inm", "D3_1_1": "min", "D3_1_0": "omn",
    "D4_0_1": "imn", "D4_1_1": "mon", "D4_2_1": "onm",
    "D5_1_1": "omi", "D5_2_1": "oom", "D5_1_2": "moi",
    "D6_2_2": "mmm",
    "D7_1_2": "imm", "D7_2_1": "omm", "D7_2_2": "mom",
    "D8_1_1": "mmn", "D8_2_2": "mnm",
}  # fmt: skip

MOTIFS = tuple(dict.fromkeys(role[:2] for role in ROLES))
_REVERSE = str.maketrans("oiOI", "ioIO")
_LETTERS = "noim"
_FEW = 150
"""Up to this many species, one batch of all the products is faster than choosing among them."""


def _mirrored(code: str) -> str:
    """The same triple with j and k exchanged."""
    return code[2] + code[1].translate(_REVERSE) + code[0]


def _link_roles() -> dict[str, list[str]]:
    """The link i → k is named by the roles of its ends. A mutual one is the same link from either end."""
    role = {each: name for name, code in ROLES.items() for each in (code, _mirrored(code))}
    codes = defaultdict(list)
    for code in (code for code in role if code[2] in "om"):
        ends = [role[code], role[(code[1] + code[0] + code[2]).translate(_REVERSE)]]
        resource, consumer = sorted(ends) if code[2] == "m" else ends
        codes[resource + consumer[2:]].append(code)
    return dict(sorted(codes.items(), key=lambda item: (MOTIFS.index(item[0][:2]), item[0])))


LINK_ROLES = _link_roles()


def _by_letter(links: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """A matrix for each of `_LETTERS`."""
    letters = links.view(np.uint8) + 2 * links.T.view(np.uint8)
    np.fill_diagonal(letters, len(_LETTERS))
    return letters == np.arange(len(_LETTERS), dtype=np.uint8)[:, None, None]


class _Counter:
    """Counts ordered triples by code. A capital letter multiplies each by the weight of that pair."""

    def __init__(self, links: NDArray[np.bool_], pair_weights: NDArray[np.float64] | None = None) -> None:
        one_way = links & ~links.T
        self.matrix: dict[str, np.ndarray] = {"o": one_way, "i": one_way.T, "m": links & links.T}
        # Single precision is exact for the plain products, whose entries are at most the number of species.
        self.precision = np.float32 if pair_weights is None else np.float64
        if pair_weights is not None:
            self.matrix |= {key.upper(): pair_weights * value for key, value in self.matrix.items()}
        self.degree = {key: value.sum(axis=1, dtype=np.float64) for key, value in self.matrix.items()}
        self.triangles: dict[str, NDArray[np.float64]] = {}

    def count(self, code: str) -> NDArray[np.float64]:
        first, second, third = code[0], code[1], code[2]
        if "n" not in code:
            return self._closed(code)
        if second == "n":
            every = self.degree[first] * self.degree[third] - self._overlap(first, third)
        else:
            onward = np.einsum("ij,j->i", self.matrix[first], self.degree[second])
            every = onward - self._overlap(first, second.translate(_REVERSE))
        return every - sum(self._closed(code.replace("n", link)) for link in "oim")

    def _overlap(self, one: str, other: str) -> NDArray[np.float64] | float:
        """What a product of degrees counts although two of its three species are the same."""
        return self.degree[min(one, other)] if one.lower() == other.lower() else 0.0

    def _closed(self, code: str) -> NDArray[np.float64]:
        if code[1] in "iI":  # this halves the products
            code = _mirrored(code)
        if code not in self.triangles:
            self._multiply(code[0], code[1])
        return self.triangles[code]

    def _multiply(self, first: str, second: str) -> None:
        """Count the triangles that begin with two letters, over just the species that can be in one."""
        middle = (self.degree[first.translate(_REVERSE)] > 0) & (self.degree[second] > 0)
        rows, columns = self.degree[first] > 0, self.degree[second.translate(_REVERSE)] > 0
        left = self.matrix[first][rows][:, middle].astype(self.precision)
        paths = left @ self.matrix[second][middle][:, columns].astype(self.precision)
        for third, matrix in self.matrix.items():
            counts = np.zeros(len(rows))
            counts[rows] = (paths * matrix[rows][:, columns]).sum(axis=1, dtype=np.float64)
            self.triangles[first + second + third] = counts


def _orderings(code: str) -> int:
    """How often a motif is met: twice if j and k can be exchanged."""
    return 2 if code[0] == code[2] and code[1] in "nm" else 1


_PLACES = np.array([[_LETTERS.index(letter) for letter in code] for code in ROLES.values()]).T
_ORDERINGS = np.array([_orderings(code) for code in ROLES.values()])


def count_roles(links: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return species × 30 counts, given the resource × consumer matrix with an empty diagonal."""
    if len(links) <= _FEW:
        matrices = _by_letter(links).astype(np.float32)
        paths = (matrices[1:, None] @ matrices).reshape(12, len(links), -1)  # no code begins with n
        triples = (paths.swapaxes(0, 1) @ matrices.transpose(1, 2, 0)).reshape(-1, 3, 4, 4)
        counts = triples[:, _PLACES[0] - 1, _PLACES[1], _PLACES[2]]
    else:
        counts = np.column_stack(list(map(_Counter(links).count, ROLES.values())))
    return counts.astype(np.int64, order="C") // _ORDERINGS


def count_motifs(links: NDArray[np.bool_]) -> NDArray[np.int64]:
    """How often each of the 13 motifs occurs."""
    return count_roles(links).sum(axis=0) @ np.equal.outer([role[:2] for role in ROLES], MOTIFS) // 3


def count_link_roles(links: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return links × 24 counts, with the links in the order of the matrix's cells."""
    matrix = dict(zip(_LETTERS, _by_letter(links), strict=True))
    counts = np.zeros((links.sum(), len(LINK_ROLES)), dtype=np.int64)
    for column, codes in enumerate(LINK_ROLES.values()):
        for first, second, third in ([matrix[letter] for letter in code] for code in codes):
            rows, middle = first.any(axis=1) & third.any(axis=1), first.any(axis=0) & second.any(axis=1)
            paths = np.zeros(links.shape, dtype=np.float32)
            paths[rows] = first[rows][:, middle].astype(np.float32) @ second[middle].astype(np.float32)
            counts[:, column] += paths[links].astype(np.int64) * third[links]
    return counts


def weigh_roles(weights: NDArray[np.float64], links: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Like :func:`count_roles`, with each motif counted by the mean weight of its links.

    The weights are cut into whole-number digits, small enough that every sum of them is exact. So the
    result does not depend on the order of the species, and a role that never occurs is exactly zero.
    """
    remainder = weights + weights.T
    bits = 50 - 2 * len(links).bit_length()
    unit = np.ldexp(1.0, np.frexp(remainder.max())[1])
    totals = np.zeros((len(links), len(ROLES)))
    while remainder.any():
        unit = max(np.ldexp(unit, -bits), np.finfo(float).smallest_subnormal)
        digit = np.floor(remainder / unit)
        remainder = remainder - digit * unit
        if not digit.any():
            continue
        counter = _Counter(links, digit)
        for column, code in enumerate(ROLES.values()):
            variants = [code[:at] + code[at].upper() + code[at + 1 :] for at in range(3) if code[at] != "n"]
            totals[:, column] += unit * sum(counter.count(variant) for variant in variants)
    return totals / (_ORDERINGS * [3 - code.count("n") + code.count("m") for code in ROLES.values()])

"""The 44 motifs of two to six species in two-sided webs, and their 148 positions.

The numbering is that of Baker et al. (2015) and the R package bmotif (Simmons et al. 2019).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Ints

# A line a motif: its matrix, with `/` between rows | the positions of its rows | those of its columns.
_TABLE = """\
1            | 2              | 1
11           | 4              | 3 3
1/1          | 6 6            | 5
1/1/1        | 8 8 8          | 7
11/01        | 12 11          | 9 10
11/11        | 14 14          | 13 13
111          | 16             | 15 15 15
1/1/1/1      | 18 18 18 18    | 17
10/10/11     | 21 21 22       | 20 19
10/11/01     | 24 25 24       | 23 23
10/11/11     | 28 29 29       | 27 26
11/11/11     | 31 31 31       | 30 30
100/111      | 34 35          | 33 32 32
110/011      | 38 38          | 36 37 36
110/111      | 41 42          | 40 40 39
111/111      | 44 44          | 43 43 43
1111         | 46             | 45 45 45 45
1/1/1/1/1    | 48 48 48 48 48 | 47
11/01/01/01  | 52 51 51 51    | 49 50
10/11/01/01  | 55 57 56 56    | 53 54
10/10/11/11  | 60 60 61 61    | 59 58
10/11/11/01  | 63 64 64 63    | 62 62
11/11/11/01  | 68 68 68 67    | 65 66
11/11/11/11  | 70 70 70 70    | 69 69
100/100/111  | 73 73 74       | 72 71 71
100/111/001  | 78 77 78       | 75 76 75
110/010/011  | 81 82 81       | 80 79 80
110/011/001  | 87 88 86       | 83 85 84
100/110/111  | 92 93 94       | 91 90 89
110/011/011  | 98 99 99       | 95 97 96
111/011/011  | 103 102 102    | 100 101 101
110/111/001  | 107 108 106    | 105 105 104
100/111/111  | 111 112 112    | 110 109 109
110/101/011  | 114 114 114    | 113 113 113
110/111/011  | 117 118 117    | 115 116 115
111/111/011  | 122 122 121    | 119 120 120
111/111/111  | 124 124 124    | 123 123 123
1000/1111    | 127 128        | 126 125 125 125
1100/0111    | 132 133        | 129 131 130 130
1100/1111    | 136 137        | 135 135 134 134
1110/0111    | 140 140        | 138 139 139 138
1110/1111    | 143 144        | 142 142 142 141
1111/1111    | 146 146        | 145 145 145 145
11111        | 148            | 147 147 147 147 147
"""


class Motif(NamedTuple):
    matrix: Ints
    rows: tuple[int, ...]
    """The position of each row, counted from 1."""
    columns: tuple[int, ...]

    @classmethod
    def from_line(cls, line: str) -> Motif:
        cells, rows, columns = line.split("|")
        matrix = np.array([list(map(int, row)) for row in cells.strip().split("/")])
        return cls(matrix, tuple(map(int, rows.split())), tuple(map(int, columns.split())))

    @property
    def size(self) -> int:
        return len(self.rows) + len(self.columns)

    def transposed(self) -> Motif:
        return Motif(self.matrix.T, self.columns, self.rows)


MOTIFS = [Motif.from_line(line) for line in _TABLE.splitlines()]
"""Motif 1 comes first."""
POSITIONS = {1: 0} | {motif.size: max(motif.rows) for motif in MOTIFS}
"""The number of positions in the motifs of up to so many species."""

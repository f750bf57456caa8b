"""Writes src/core/distributions/vectors/direction-numbers.ts from the table in the installed SciPy, and SciPy's own points as a fixture."""

import json
from pathlib import Path

import numpy as np
from scipy import stats

DIMENSIONS = 1024
ROOT = Path(__file__).parent.parent

table = np.load(Path(stats.__file__).parent / "_sobol_direction_numbers.npz")
digits = ""
for polynomial, numbers in zip(table["poly"][:DIMENSIONS], table["vinit"]):
    degree = int(polynomial).bit_length() - 1
    digits += f"{polynomial:04x}" + "".join(f"{numbers[k]:0{k // 4 + 1}x}" for k in range(degree))

(ROOT / "src/core/distributions/vectors/direction-numbers.ts").write_text(f"""\
// Written by scripts/direction_numbers.py, from new-joe-kuo-6.21201.
// Copyright (c) 2008, Frances Y. Kuo and Stephen Joe. LICENSE has the notice that goes with these numbers.

/** For each dimension, in hexadecimal: its polynomial in four digits, then direction number k in ⌊k / 4⌋ + 1, for each k below its degree. */
export const DIRECTION_NUMBERS: string =
  "{digits}";
""")

points = {}
for number in (0, 1, 2, 3, 1000, 70001):
    engine = stats.qmc.Sobol(DIMENSIONS, scramble=False)
    if number:
        engine.fast_forward(number)
    points[number] = [int(x * 2**17) for x in engine.random(1)[0]]
(ROOT / "test/fixtures/sobol.json").write_text(json.dumps(points, separators=(",", ":")) + "\n")

"""A start for the exercises. It solves `model`:

    facepaint exercise model | python3 examples/exercise.py | facepaint exercise model --check -

For another exercise, read its task with `facepaint exercise NAME`, and rewrite `answer`.
"""

import json
import math
import sys
from typing import Any

Matrix = list[list[float]]


def product(left: Matrix, right: Matrix) -> Matrix:
    return [[sum(left[row][k] * right[k][column] for k in range(4)) for column in range(4)] for row in range(4)]


def answer(case: dict[str, Any]) -> Matrix:
    x, y, z = case["scale"]
    scale = [[x, 0, 0, 0], [0, y, 0, 0], [0, 0, z, 0], [0, 0, 0, 1]]

    angle = math.radians(case["degrees"])
    cos, sin = math.cos(angle), math.sin(angle)
    turn = [[cos, -sin, 0, 0], [sin, cos, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]

    x, y, z = case["offset"]
    move = [[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]

    # The step that comes first stands on the right.
    return product(move, product(turn, scale))


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))))

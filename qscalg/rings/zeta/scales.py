"""Separate the weights in a number, from runs in which each unit of weight is multiplied by a scale."""

from collections.abc import Sequence

from flint import arb, arb_mat


def scales(count: int) -> list[int]:
    """1, -1, 2, -2, ...: the smallest integers lose the fewest digits."""
    return [(k // 2 + 1) * (-1) ** k for k in range(count)]


def separated(values: Sequence[arb], weights: range) -> list[arb]:
    """The c_w, given the sum of c_w x^w at each of the first scales x."""
    matrix = arb_mat([[x**weight for weight in weights] for x in scales(len(weights))])
    return matrix.solve(arb_mat([[value] for value in values[: len(weights)]])).entries()

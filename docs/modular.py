"""Konishi's anomalous dimension modulo a prime, with public names only."""

from qscalg.extension import ListSpace, Ring, gamma_over, mpq

PRIME = 1009


class Residue:
    def __init__(self, value: int) -> None:
        self.value = value % PRIME

    def __add__(self, other: "Residue") -> "Residue":
        return Residue(self.value + other.value)

    def __mul__(self, other: "Residue") -> "Residue":
        return Residue(self.value * other.value)


class Residues(Ring[Residue]):
    def of(self, value: mpq) -> Residue:
        return Residue(int(value.numerator) * pow(int(value.denominator), -1, PRIME))

    def dot(self, xs: list[Residue], ys: list[Residue]) -> Residue:
        return Residue(sum(x.value * y.value for x, y in zip(xs, ys)))

    def is_zero(self, x: Residue) -> bool:
        return x.value == 0


orders = gamma_over(ListSpace(Residues(), spin=2), loops=4)
print({name: c.value for name, c in orders[3].items()})

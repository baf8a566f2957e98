import pytest

from qscalg.curve import bethe
from qscalg.curve.sharpening import sharp_charges
from qscalg.rings import balls


@pytest.mark.parametrize(
    "modes", [(3, 0), (1, 0, 1), (2, 1, 0), (20, 0, 20), (3, 0, 0, 1, 0, 0), (1, *[0] * 13, 1)]
)
def test_the_charges_alone_give_what_the_roots_give(modes):
    with balls.precision(1500):
        for sharp, bounded in zip(sharp_charges(modes), bethe.charges(modes), strict=True):
            assert sharp.overlaps(bounded)
            assert max(sharp.rad(), bounded.rad()) * 2**1200 < 1

import pytest
from matplotlib.figure import Figure

from qscalg import finite_gamma, gamma, harmonic_sum, plot, stored_formula, trajectory
from qscalg.errors import InputError


@pytest.fixture
def drawn(monkeypatch):
    """The first axes of a plot."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, _: figures.append(figure))
    return lambda value, **options: (plot(value, "unused.png", **options), figures[-1].axes[0])[1]


def labels(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_curve_fills_its_axes(drawn):
    axes = drawn(stored_formula(1), spins=(0, 1000), g=0.2)
    (low, high), values = axes.get_ylim(), axes.lines[0].get_ydata()
    assert max(values) - min(values) > 0.9 * (high - low)


def test_a_state_is_named_and_needs_no_three_loops(drawn):
    assert "modes 1,0,1" in drawn(gamma(2, 1, twist=4)).get_title()


def test_states_at_finite_coupling_have_their_series_beside_them(drawn):
    axes = drawn(finite_gamma([(2,), (1, 1)], [0, "1e-5"], 5))
    assert labels(axes) == [
        "$L = 2$, $S = 2$, modes 2",
        "$L = 3$, $S = 2$, modes 1,1",
        "the series through 4 loops",
    ]


def test_a_trajectory_has_its_physical_spins_marked(drawn):
    axes = drawn(trajectory([0, 1, 3, 5], 0))
    assert labels(axes)[-1] == "physical spins"
    assert axes.lines[-1].get_xydata().tolist() == [[2, 0], [4, 2]]
    assert "intercept" in drawn(trajectory(0, [0, 0])).get_ylabel()


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="HarmonicSums"):
        plot(harmonic_sum(1), "unused.png")
    with pytest.raises(InputError, match="None"):
        plot(stored_formula(1), None)
    with pytest.raises(InputError, match="real values"):
        plot(trajectory(["2+i", 3], 0), "unused.png")

"""No hidden state: memory comes back, and threads do not disturb each other."""

import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import qscalg
from qscalg.algebra import B_S, F_S, Q, S, bracket, evaluate, j, laurent, q_sum, sign, terms, u, xi
from qscalg.rings.spin import names
from qscalg.rings.spin.constants import SPIN_CACHES
from qscalg.rings.zeta.numerics import ZETA_CACHES

DROPPED = """
import gc, sys
from qscalg import derive
from qscalg.rings.spin.constants import ALGEBRA
gc.collect()
before = sys.getallocatedblocks()
result = derive(3)
gc.collect()
print(sys.getallocatedblocks() - before, ALGEBRA.footprint())
del result
gc.collect()
print(sys.getallocatedblocks() - before, ALGEBRA.footprint())
"""


def test_a_dropped_derivation_leaves_nothing_behind():
    output = subprocess.check_output([sys.executable, "-P", "-c", DROPPED], text=True)
    (_, terms_held), (blocks_left, terms_left) = (map(int, line.split()) for line in output.splitlines())
    assert terms_held > 20_000
    assert terms_left < 500  # u, S and the other constants of the package
    assert blocks_left < 20_000  # about a megabyte: the names of the last result, and a few zeta values


def test_ever_new_work_does_not_grow(monkeypatch):
    monkeypatch.setattr(SPIN_CACHES, "limit", 5000)
    gc.collect()
    assert S + 1  # any call applies the limit
    sizes = []
    for k in range(1, 600):
        assert 1 / (S + k) * (S + k) == 1
        sizes.append(len(names.BASICS))
    assert max(sizes) < sizes[0] + 300


def test_large_zeta_tables_are_dropped(monkeypatch):
    monkeypatch.setattr(ZETA_CACHES, "limit", 100)
    first = qscalg.gamma(2, 6)
    assert ZETA_CACHES.size() == 0
    assert qscalg.gamma(2, 6) == first


def symbolic_work(k):
    f = F_S(u * q_sum(sign / (j + k), 1 / (S + 1 - j)) + xi(1) * Q(S - k))
    results = [f, B_S(f), laurent(f, 1, 1), bracket(1 / (2 * S + k - j), 1 / j), terms(f)[-1]]
    return [qscalg.export(x, "json") + str(x) for x in results]


def test_emptying_the_caches_changes_no_result(monkeypatch):
    kept = F_S(q_sum(1 / (j + 3)))
    expected, text, code = symbolic_work(1), str(kept), hash(kept)
    monkeypatch.setattr(SPIN_CACHES, "limit", -1)
    assert symbolic_work(1) == expected
    assert (str(kept), hash(F_S(q_sum(1 / (j + 3))))) == (text, code)


@pytest.fixture
def restless():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.further
def test_threads_get_the_values_of_one(restless, monkeypatch):
    calls = [
        call
        for k, digits in enumerate((10, 120, 30), 1)
        for call in (
            partial(qscalg.numerical_gamma, 2, 3, digits),
            partial(symbolic_work, k),
            partial(evaluate, xi(2, k), 0.5 + 1j, digits=digits),
            lambda digits=digits: qscalg.zeta(4, 3, 2, 2).evaluate(digits),
            lambda k=k: qscalg.pade(qscalg.gamma(2 * k, 4), 0.2),
            lambda: qscalg.derive(1),
        )
    ]
    expected = [call() for call in calls]
    monkeypatch.setattr(ZETA_CACHES, "limit", -1)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda call: call(), calls, timeout=200)) == expected


def test_a_run_leaves_no_cycles_that_hold_its_memory():
    gc.collect()
    gc.disable()
    try:
        qscalg.gamma(4, 3, twist=3)
        kept = {type(x).__name__ for x in gc.get_objects()}
    finally:
        gc.enable()
    assert not kept & {"NormalRoute", "Perturbative"}

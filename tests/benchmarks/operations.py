"""Every public operation of the algebra: python tests/benchmarks/operations.py [random_inputs]
[large_results]

The time of an operation should be in proportion to the terms that go in and come out, so each is also given
per term. The caches are emptied before each call.
"""

import random
import time

from measure import main

from qscalg import export, from_json
from qscalg._support.computation import computation
from qscalg.algebra import *  # noqa: F403
from qscalg.rings.spin.constants import SPIN_CACHES

OPERATIONS = [
    *[
        "f + f",
        "S * f",
        "f * xi(1)",
        "f / (u + i/2)",
        "f == f + 1",
        "times_u(f)",
        "partial_fraction(f, -1, 2)",
    ],
    *["shift(f)", "shift(f, -1)", "nabla(f)", "derivative(f)", "B_S(f)", "F_S(f)", "Psi(f)", "terms(f)"],
    *["specialise(f, 6)", "evaluate(f, 0.3, spin=6)", "laurent(f, 1, 1)", "str(f)"],
    "from_json(export(f, 'json'), Function)",
]
ON_WORDS = ["ket(*w)", "bracket(*w)", "q_sum(*w)", "qn_sum(1, *w)", "qn_sum(-1, *w)", "ket(*w) * ket(w[0])"]
WEIGHTS = [f"{s}/{x}" for x in ("j", "(S + 1 - j)", "(2*S + 1 - j)") for s in ("1", "sign")]
NAMES = globals() | {"export": export, "from_json": from_json}


def size(x):
    """In terms of the normal form."""
    return sum(len(piece.value) for piece in getattr(x, "_data", ()))


def timed(line, **given):
    with computation(SPIN_CACHES):
        start = time.perf_counter()
        result = eval(line, NAMES, given)
        return time.perf_counter() - start, size(result) + size(given.get("f"))


def random_function(rng, weight):
    parts = [0, 0, 0]
    for _ in range(weight):
        parts[rng.randrange(3)] += 1
    word, pole, rest = parts
    indices = rng.choice([[rest], [1, rest - 1], [rest - 1, 1]]) if rest > 1 else [1] * rest
    polynomial = (
        f"q_sum({', '.join(rng.choices(WEIGHTS, k=word))})" if word else rng.choice(["1", "Q(S)", "u"])
    )
    return f"{polynomial} * xi({', '.join(map(str, indices))}) / (u {rng.choice('+-')} i/2)**{pole}"


def show(line, rows):
    seconds, terms, text = max(rows)
    print(
        f"{line:38} {seconds:6.2f} s {terms:7} terms {1e6 * seconds / max(terms, 1):7.0f} us a term  {text}"
    )


def random_inputs():
    """the slowest of twelve one-line inputs of weight 2 to 5"""
    rng = random.Random(1)
    texts = [random_function(rng, weight) for weight in (2, 3, 4, 5) for _ in range(3)]
    words = [f"[{', '.join(rng.choices(WEIGHTS, k=weight))}]" for weight in (2, 3, 4, 5) for _ in range(3)]
    for name, inputs, lines in (("f", texts, OPERATIONS), ("w", words, ON_WORDS)):
        values = {text: eval(text, NAMES) for text in inputs}
        for line in lines:
            show(line, [(*timed(line, **{name: value}), text) for text, value in values.items()])


def large_results():
    """on results of about 1,000 and 10,000 terms"""
    results = {text: eval(text, NAMES) for text in ("F_S(xi(1) / (u + i/2)**2)", "F_S(xi(2) / (u + i/2)**3)")}
    for line in OPERATIONS:
        for text, f in results.items():
            show(line, [(*timed(line, f=f), f"{text} has {size(f)}")])


if __name__ == "__main__":
    main(random_inputs, large_results)

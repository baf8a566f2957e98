"""Random requests from the whole of the stated limits. Each is a function and its arguments, as a text."""

import math


def size(rng, low, high):
    """Evenly in its logarithm, and one time in four at a corner."""
    if rng.random() < 0.25:
        return rng.choice([low, high])
    value = math.exp(rng.uniform(math.log(low), math.log(high)))
    return round(value) if isinstance(low, int) else float(f"{value:.2g}")


def sector(rng):
    twist = size(rng, 2, 32)
    return 2 * size(rng, 1, 1000) if twist == 2 else size(rng, 2, 200), twist


def point(rng):
    """One time in three near a pole."""
    if rng.random() < 1 / 3:
        return f"{-size(rng, 1, 100)}+1e-{size(rng, 2, 1000)}i"
    return f"{rng.choice([-1, 1]) * size(rng, 0.01, 1e8)}+{size(rng, 0.01, 1e8)}i"


def formula(rng):
    return f"stored_formula({rng.randint(1, 8)}, twist={rng.choice([2, 3])})"


def finite_state(rng):
    twist = size(rng, 2, 10)
    spin = rng.randint(2, 12 - twist) if twist > 2 else 2 * rng.randint(1, 5)
    return f"finite_gamma, {spin}, '{size(rng, 0.01, 10)}', {size(rng, 5, 100)}, twist={twist}, jobs=1"


def charge(rng):
    return f"{rng.choice([0, 2, size(rng, 0.1, 12)])}+{rng.choice([0, 0, size(rng, 0.1, 3)])}i"


def on_trajectory(rng):
    function, twist = rng.choice(["trajectory", "finite_gamma"]), rng.choice([2, 3])
    return f"{function}, '{charge(rng)}', '{size(rng, 0.001, 5)}', {size(rng, 5, 100)}, twist={twist}, jobs=1"


def bfkl(rng):
    return f"bfkl_series, '{charge(rng)}', {size(rng, 1, 20)}, {size(rng, 5, 100)}, jobs=1"


def exact(rng):
    spin, twist = sector(rng)
    more = rng.choice(["", "", ", rational_part=True", ", method='dictionary'"])
    return f"gamma, {spin}, {size(rng, 1, 40 if 'rational' in more else 11)}, twist={twist}{more}"


def decimals(rng):
    spin, twist = sector(rng)
    return f"numerical_gamma, {spin}, {size(rng, 1, 40)}, {size(rng, 5, 2000)}, twist={twist}, jobs=1"


def functions_at(rng):
    spin, twist = sector(rng)
    u = f"{size(rng, 1e-6, 1e6)}+{size(rng, 0.01, 1000)}i"
    return f"functions_at, {spin}, {size(rng, 1, 40)}, '{u}', {size(rng, 5, 2000)}, twist={twist}, jobs=1"


def complex_spin(rng):
    value = rng.choice([formula(rng), formula(rng), f"file({rng.randint(1, 5)})"])
    return f"at_complex, {value}, '{point(rng)}', {size(rng, 5, 2000)}"


def expansion(rng):
    around = rng.choice([0, "'infinity'", -size(rng, 1, 100)])
    digits = rng.choice([size(rng, 5, 2000), None if around in (0, "'infinity'") else 30])
    return f"expand, {formula(rng)}, {around}, {size(rng, 1, 40)}, {digits}"


def exact_functions(rng):
    return f"functions, {size(rng, 1, 8)}, {2 * size(rng, 1, 1000)}"


def listing(rng):
    spin, twist = sector(rng)
    return f"states, {twist}, {spin}"


KINDS = [finite_state, finite_state, on_trajectory, bfkl, exact, exact, decimals, decimals, functions_at]
KINDS += [complex_spin, complex_spin, expansion, exact_functions, listing]

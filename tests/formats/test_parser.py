import codecs
import random
from fractions import Fraction

import pytest

from qscalg import harmonic_sum, parse_expression, read_expression, zeta
from qscalg.errors import InputError, LimitError, ParseError, PoleError

SPIN = 6
A, B = harmonic_sum(-2, 1).at(SPIN), harmonic_sum(1).at(SPIN)


def value(text, name=None):
    return parse_expression(text, name).at(SPIN).constant


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S[-2,1]", A),
        ("S[-2, 1, n]", A),
        ("HS[-2,1]", A),
        ("HS[{-2,1}, M]", A),
        ("S[1, n + 2]", harmonic_sum(1).at(SPIN + 2)),
        ("2 S[1] S[-2,1]z3", 2 * A * B * zeta(3)),
        ("Zeta[3] (1 + S[1])(1 - S[1])", zeta(3) * (1 - B**2)),
        ("-2^2 + 2^-1 + 2^3^2", Fraction(1017, 2)),
        ("1/2/3 - 1/2 S[1]", Fraction(1, 6) - B / 2),
        ("(-1)^n/(n + 1) + Pi^4/90", Fraction(1, 7) + zeta(4)),
        ("(* a (* nested *) comment *) S[1] (* R( *)", B),
        ("123\\\n456 S[\\\n1]", 123456 * B),
        ("a = S[1];\nb := a^2 +\n  a;", B**2 + B),
        ("a = S[1]\nb = 2 a", 2 * B),
        ("(S[1]\n - 1\n)", B - 1),
        ("3 \u2212 1", 2),
        ("S(R(-2,1),N)", A),
        (
            "* a comment\nSymbols N, z3;\nCF S, R;\nL f =\n + 2*S(R(1),N)*z3\n* more\n - 1;\nPrint;\n.end",
            2 * B * zeta(3) - 1,
        ),
        ("Local F = S(R(1),N)**2;", B**2),
        ("L F = 12\\\n      34*sign_(N)*S(R(1),N);", 1234 * B),
        ("L [g(1)] = S(R(1),N);", B),
        ("Z[5,3,Infinity] - MZV[5,3] + z5_3", zeta(5, 3)),
    ],
)
def test_spellings(text, expected):
    assert value(text) == expected


def test_powers_of_g_give_the_orders():
    result = parse_expression("1 + g^2 (2 + g^4 z3)").at(2)
    assert (result.constant, result.gamma) == (1, (2, 0, zeta(3)))


def test_one_of_several_assignments_is_chosen():
    text = "one = S[1]; two = 2;"
    assert (value(text, "one"), parse_expression(text, "two").names) == (B, ("one", "two"))
    with pytest.raises(InputError, match="one, two; choose"):
        value(text)
    with pytest.raises(InputError, match="'three'"):
        value(text, "three")


def test_an_assignment_that_is_not_used_is_not_evaluated():
    assert value("bad = 1/(n - 6); good = 2;", "good") == 2


@pytest.mark.parametrize(
    "text",
    ["(* \u03b3 *)\nf = 12\\\n34 S[1] +\n z3;\n", "* \u03b3\nL f = 12\\\n   34*S(R(1),N)\n* more\n + z3;\n"],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "iso-8859-7"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_encodings_and_line_ends(tmp_path, text, end, mark, encoding):
    (tmp_path / "file").write_bytes(mark + text.replace("\n", end).encode(encoding))
    assert read_expression(tmp_path / "file").at(SPIN).constant == 1234 * B + zeta(3)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("S[1] +\n  foo", ParseError, "line 2, column 3: unknown symbol 'foo'"),
        ("1\\\n2 + \\\n x", ParseError, "line 3, column 2"),
        ("S[1]\r\n\r\n+ )", ParseError, "line 3, column 3"),
        ("(1 + 2", ParseError, "the end of the text"),
        ("(* open", ParseError, "never closed"),
        ("0.5 S[1]", ParseError, "fraction"),
        ("S[0]", ParseError, "non-zero"),
        ("S[1, j]", ParseError, r"j=n\+2"),
        ("S[1]\nS[2]", ParseError, "a new statement or a product"),
        ('Run["touch x"]', ParseError, "column"),
        ("__import__('os')", ParseError, "column 1"),
        ("", ParseError, "no expression"),
        ("1/(n - 6)", PoleError, "column 2: division by zero"),
        ("1/z3", InputError, "rational"),
        ("g^3", InputError, "even powers"),
        ("(" * 200 + "1" + ")" * 200, LimitError, "nesting"),
        ("2^" * 200 + "2", LimitError, "nesting"),
        ("2^1000000", LimitError, "exponents"),
        ("9^9^9^9", LimitError, "exponents"),
        ("((99^200)^200)^200", LimitError, "bits"),
        ("(1 + g + z3 + z5 + z7 + Pi)^100", LimitError, "limit"),
        ("S[" + "1," * 50 + "1]", LimitError, "weight 40"),
        ("Zeta[30]", LimitError, "23"),
        ("1" * 300000, LimitError, "digits"),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "",
)
def test_errors_say_what_and_where(text, error, message):
    with pytest.raises(error, match=message):
        value(text)


def test_too_large_a_file_is_refused_unread(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(1 << 30)
    with pytest.raises(LimitError, match="larger than"):
        read_expression(tmp_path / "large")


def random_expression(rng, depth, form):
    """A text with the value that it should have."""
    if depth == 0 or rng.random() < 0.2:
        indices = rng.choices([-2, -1, 1, 2, 3], k=rng.randint(1, 3))
        listed, n = ",".join(map(str, indices)), rng.randint(0, 10**20)
        spelled = f"S(R({listed}),N)" if form else rng.choice([f"HS[{{{listed}}}]", f"S[{listed},n]"])
        return rng.choice([(spelled, harmonic_sum(*indices).at(SPIN)), (str(n), zeta() * n), ("z3", zeta(3))])
    (x, a), (y, b) = (random_expression(rng, depth - 1, form) for _ in range(2))
    gap = rng.choice(["", " ", "\n ", "\\\n", "\n* note\n " if form else "(* note *)"])
    times = "*" if form else rng.choice(["*", " "])
    options = [(f"({x}{gap}+{y})", a + b), (f"({x}-{gap}{y})", a - b), (f"({x}{times}{gap}{y})", a * b)]
    return rng.choice([*options, (f"(-{x}^2/7)", -(a**2) / 7)])


@pytest.mark.parametrize("form", [False, True])
def test_random_expressions(form):
    for seed in range(200):
        text, expected = random_expression(random.Random(seed), 4, form)
        assert value(f"L f = {text};" if form else text) == expected, text


@pytest.mark.further
def test_mutated_texts_raise_nothing_but_input_errors():
    pieces = [
        *'()[]{}+-*/^=;,.\\\n\x00 019gnSRLz_#$"\u00e9\u00b2',
        "(*",
        "*)",
        ":=",
        "Zeta",
        "Infinity",
        "sign_",
        "Pi",
        *["id ", "#", "`", "[n_]", "Root[", "O[g]", "Subscript", "<<", "&", "theta", "\n.sort\n", "L "],
    ]
    outcomes = {True: 0, False: 0}
    for seed in range(4000):
        rng = random.Random(seed)
        text = list(random_expression(rng, 2, seed % 2)[0])
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text) + 1)
            text[place : place + rng.randint(0, 2)] = rng.choices(pieces, k=rng.randint(0, 2))
        try:
            outcomes[
                value(rng.choice(["", "L f = ", "f[n_] := ", "gamma(6) = "]) + "".join(text)) is not None
            ] += 1
        except InputError:
            outcomes[False] += 1
    assert min(outcomes.values()) > 200

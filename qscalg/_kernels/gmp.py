"""The part of gmpy2 that qscalg uses. gmpy2 has no type information; gmp.pyi supplies it."""

from gmpy2 import const_pi, context, exp, get_context, is_prime, log, mpc, mpfr, mpq, mpz, sqrt

__all__ = [
    "const_pi",
    "context",
    "exp",
    "get_context",
    "is_prime",
    "log",
    "mpc",
    "mpfr",
    "mpq",
    "mpz",
    "sqrt",
]

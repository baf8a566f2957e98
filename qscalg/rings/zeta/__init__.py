"""Multiple zeta values: their numerical values, their reduction to a basis, and their ring."""

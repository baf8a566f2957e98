"""The paper's class of functions: Baxter polynomials, Q-sums and xi-terms, with B_S, F_S and Psi."""

"""The ways to solve the difference equations: the paper's dictionary, and the normal form."""

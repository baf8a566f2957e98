"""Read what FORM, Mathematica and qscalg write: a reader for each, and one evaluator. Nothing is executed."""

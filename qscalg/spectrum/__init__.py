"""The anomalous dimension of one state: exactly, in decimals, and summed at a finite coupling."""

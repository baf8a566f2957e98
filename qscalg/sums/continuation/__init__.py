"""Sums away from the integers: at complex arguments, about their poles, and at infinity."""

"""Numerical solution of the model's Markov chain."""

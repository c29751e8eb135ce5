"""The simulator's rules for a model with couplings (`Model.couplings`); docs/dependencies.md defines them.

A model without any compiles none of this. `tables` holds what the state gains, `rules` what a move does to
it, `repairs` a failed unit's way back, `rates` how fast everything happens, and `scoring` the derivatives.
"""

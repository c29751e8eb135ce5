"""Up or down, cuts and flows, on flat arrays."""

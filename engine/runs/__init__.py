"""Batches, threads, stopping rules and races."""

"""Raresight's engine."""

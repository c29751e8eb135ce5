"""The ways to bias a walk, and their registry."""

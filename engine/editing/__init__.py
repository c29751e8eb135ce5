"""Edits of a model document, finished or not. Each returns a new document and leaves its argument alone."""

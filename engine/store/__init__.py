"""Saved work: named models, drafts and runs, in one SQLite file in the user's data folder."""

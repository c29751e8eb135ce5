"""The automatic scheme. `plan` says how it works; docs/methods.md says why."""

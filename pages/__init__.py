"""The dashboard. Without this file, any other module named `pages` would be imported in its place."""

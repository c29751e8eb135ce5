"""The Weak points page."""

from pages.shared.shell import open_page

workspace = open_page("Weak points")

"""The Runs page."""

from pages.shared.shell import open_page

workspace = open_page("Runs")

"""The Start page."""

from pages.shared.picture import show_picture
from pages.shared.shell import open_page

show_picture(open_page("Start").model())

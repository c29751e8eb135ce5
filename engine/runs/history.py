"""A run's past, thinned so that it stays small however long the run goes on."""

from engine.results import Point

_MOST_POINTS = 240


class History:
    def __init__(self, points: tuple[Point, ...] = ()) -> None:
        self.points = points  # replaced whole, so that any thread may read it
        self._spacing = 1.02  # each kept point has this many times the events of the one before

    def add(self, point: Point) -> None:
        """The newest point is always there; it makes way for the next unless it is far enough along."""
        kept = self.points
        if len(kept) > 1 and kept[-1].events < kept[-2].events * self._spacing:
            kept = kept[:-1]
        if len(kept) >= _MOST_POINTS:
            kept, self._spacing = kept[::2], self._spacing**2
        self.points = (*kept, point)

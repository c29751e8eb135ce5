"""The limit on building a diagram. It counts work and not time, so every machine stops at the same place."""

MOST_NATIVE_VARIABLES = 5000  # OxiDD recurses through them on the machine's stack


class TooLargeError(Exception):
    """The diagram cannot be built within its budget."""


class Budget:
    """One unit of work makes or looks up about one node, which takes a few microseconds."""

    def __init__(self, work: float) -> None:
        self.left = work

    def spend(self, work: float) -> None:
        self.left -= work
        if self.left < 0:
            raise TooLargeError

    def require(self, work: float) -> None:
        """Give up now, if work that is still to come cannot be paid for."""
        if work > self.left:
            raise TooLargeError

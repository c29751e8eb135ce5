"""The smallest kernel, for processes that try the cache."""

from engine.jit import kernel


@kernel
def doubled(value):
    return 2 * value

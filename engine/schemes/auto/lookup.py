"""An open-addressed table of lumped states.

A state's key is a sum of random codes, one for each unit that it counts, so that a move changes the
key by one addition. Key 0 marks a free slot.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit import inlined, kernel

CODE_BITS = 42  # leaves room for a code for each of a million units


def table_size(states: int) -> int:
    return int(2 ** (2 * states).bit_length())


@inlined
def slot_of(keys: Ints, key: int) -> int:
    """The key's slot, or else the free one where it would go."""
    mask = len(keys) - 1
    slot = np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(36)) & mask
    while keys[slot] != key and keys[slot] != 0:
        slot = (slot + 1) & mask
    return int(slot)


@kernel
def store(keys: Ints, values: Floats, new_keys: Ints, new_values: Floats) -> None:
    for row in range(len(new_keys)):
        slot = slot_of(keys, new_keys[row])
        keys[slot] = new_keys[row]
        values[slot, 0], values[slot, 1] = new_values[row, 0], new_values[row, 1]

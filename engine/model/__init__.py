"""The system as immutable data, and the checks that a document must pass to become one."""

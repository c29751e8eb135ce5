"""Drawing batches on a Dask cluster. Only `connect` works without the `distributed` extra."""

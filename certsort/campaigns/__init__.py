"""Many independent tasks, on local processes or a Dask cluster, with a journal to resume from."""

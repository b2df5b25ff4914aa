"""Many independent tasks, on local processes or a Dask cluster, with a journal. Start at executor.py."""

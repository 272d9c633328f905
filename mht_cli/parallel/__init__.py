"""Tasks on several cores, or on Dask's workers."""

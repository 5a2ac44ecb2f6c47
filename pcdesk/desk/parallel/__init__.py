"""Runners, which spread tasks over threads or a Dask cluster."""

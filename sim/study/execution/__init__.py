"""Gets a study's runs done, in local processes or on a Dask cluster, and remembers them.

Uses `sim.run` and `stats`.
"""

"""Many instances: on local workers, on any executor, or on a Dask cluster.

`tasks` checks and copies each instance. `scheduler` submits them in chunks to a `pool`, whose
executor runs `worker`. `many` drives that, from Python or from a `manifest` into a `folder`.
"""

"""Many instances: on local workers, on any executor, or on a Dask cluster.

`tasks` checks and copies each instance. `scheduler` groups the tasks into chunks for a pool
(`local`, `executors` or `cluster`), in whose processes `worker` solves them.

`many` offers that as `solve_many`. `run` adds the `manifest` and the `folder` of ``lexrob batch``.
"""

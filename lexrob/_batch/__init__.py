"""Many instances: on local workers, on any executor, or on a Dask cluster.

    instances -> intake (read, snapshot) -> dispatch (chunks, retries) -> a pool -> work

`run` adds the manifest and the results folder of ``lexrob batch``.
"""

from lexrob._batch.many import solve_many

__all__ = ["solve_many"]

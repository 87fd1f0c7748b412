"""`solve_many`, and the choice of a pool."""

from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from typing import Any

from lexrob._base.errors import InputError
from lexrob._base.limits import usable_cpus
from lexrob._batch.dispatch import dispatch
from lexrob._batch.intake import Intake
from lexrob._batch.local import LocalPool
from lexrob._batch.messages import Outcome, Pool


def solve_many(
    instances: Iterable[Mapping[str, Any]], executor: Any = None
) -> Generator[Outcome, None, None]:
    """Solve many instances in parallel, and yield their outcomes in order of completion.

    An instance maps ``network`` and ``demand`` to paths or objects. It may have an ``id`` (by
    default its position) and any option of ``lexrob solve``, such as ``alpha``, ``criterion`` or
    ``time_limit``. Instances are drawn as they are needed, and copied as they are drawn.

    An outcome has the ``id``, and either a ``result`` or an ``error`` message: an instance that
    fails raises nothing.

    ``executor`` is a `concurrent.futures` executor or a Dask client, and is left open. By
    default there is a worker process for each CPU, and they end with the iteration.
    """
    if isinstance(instances, Mapping | str) or not isinstance(instances, Iterable):
        raise InputError(f"instances must be a list of mappings, not {type(instances).__name__}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(
            "executor must be a concurrent.futures executor or a Dask client, "
            f"not {type(executor).__name__}"
        )
    return _outcomes(instances, executor)


def _outcomes(instances: Iterable[Any], executor: Any) -> Generator[Outcome, None, None]:
    intake = Intake()
    tasks = (intake.take(instance, position) for position, instance in enumerate(instances))
    with closing(_pool(executor)) as pool:
        yield from dispatch(tasks, pool)


def _pool(executor: Any) -> Pool:
    if executor is None:
        return LocalPool(usable_cpus(), threads=1)
    if hasattr(executor, "publish_dataset"):
        from lexrob._batch.cluster import DaskPool

        return DaskPool(executor)
    from lexrob._batch.executors import ExecutorPool

    return ExecutorPool(executor, getattr(executor, "_max_workers", None) or usable_cpus())

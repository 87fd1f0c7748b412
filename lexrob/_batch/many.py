"""`solve_many`, and the choice of a pool."""

from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from typing import Any

from lexrob._base.errors import InputError
from lexrob._base.limits import usable_cpus
from lexrob._batch.cluster import DaskPool
from lexrob._batch.executors import ExecutorPool
from lexrob._batch.local import LocalPool
from lexrob._batch.messages import Pool
from lexrob._batch.outcome import Outcome
from lexrob._batch.scheduler import Scheduler
from lexrob._batch.tasks import TaskBuilder


def solve_many(
    instances: Iterable[Mapping[str, Any]], executor: Any = None
) -> Generator[Outcome, None, None]:
    """Solve many instances in parallel, and yield their outcomes in order of completion.

    Parameters
    ----------
    instances : iterable of mappings
        Each maps ``network`` and ``demand`` to paths or objects. It may have an ``id`` (by default
        its position) and any option of ``lexrob solve``, such as ``alpha``, ``criterion`` or
        ``time_limit``. Instances are drawn as they are needed, and copied as they are drawn.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to solve. It is left open. By default there is a worker process for each CPU, and
        they end with the iteration.

    Yields
    ------
    Outcome
        The ``id``, and either a ``result`` or an ``error`` message. An instance that fails raises
        nothing.

    Examples
    --------
    >>> import lexrob
    >>> road = lexrob.Network.from_edges([0], [1], [2.0])
    >>> towns = {"west": [3, 1], "east": [1, 3]}
    >>> instances = [{"id": name, "network": road, "demand": towns[name]} for name in towns]
    >>> sorted((outcome.id, outcome.result.nodes) for outcome in lexrob.solve_many(instances))
    [('east', (1,)), ('west', (0,))]
    """
    if isinstance(instances, Mapping | str) or not isinstance(instances, Iterable):
        raise InputError(f"instances must be a list of mappings, not {type(instances).__name__}")
    return _outcomes(instances, _pool(executor))


def _outcomes(instances: Iterable[Any], pool: Pool) -> Generator[Outcome, None, None]:
    builder = TaskBuilder()
    tasks = (builder.build(instance, position) for position, instance in enumerate(instances))
    with closing(pool):
        yield from Scheduler(pool).run(tasks)


def _pool(executor: Any) -> Pool:
    if executor is None:
        return LocalPool(usable_cpus(), threads=1)
    if hasattr(executor, "publish_dataset"):
        return DaskPool(executor)
    if hasattr(executor, "submit"):
        return ExecutorPool(executor, getattr(executor, "_max_workers", None) or usable_cpus())
    raise InputError(
        "executor must be a concurrent.futures executor or a Dask client, "
        f"not {type(executor).__name__}"
    )

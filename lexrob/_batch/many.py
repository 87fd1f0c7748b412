"""The two ways to run a batch: from Python, and from a manifest into its folder."""

from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Any

from lexrob._base.errors import InputError
from lexrob._base.limits import usable_cpus
from lexrob._batch.cluster import DaskPool
from lexrob._batch.outcome import Outcome, is_proven
from lexrob._batch.pool import WorkerPool
from lexrob._batch.scheduler import Scheduler
from lexrob._batch.tasks import Task, TaskBuilder

if TYPE_CHECKING:
    from lexrob._batch.folder import Folder
    from lexrob._batch.manifest import Manifest


def solve_many(
    instances: Iterable[Mapping[str, Any]], executor: Any = None
) -> Generator[Outcome, None, None]:
    """Solve many instances in parallel, and yield their outcomes in order of completion.

    Parameters
    ----------
    instances : iterable of mappings
        Each maps ``network`` and ``demand`` to paths or objects. It may have an ``id`` (by default
        its position) and any option of ``lexrob solve``, such as ``alpha``, ``criterion`` or
        ``time_limit``. With ``facilities``, its result is that of `solve_plans`. Instances are
        drawn as they are needed, and copied as they are drawn.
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
    if hasattr(executor, "publish_dataset"):
        return _outcomes(instances, DaskPool(executor))
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(
            "executor must be a concurrent.futures executor or a Dask client, "
            f"not {type(executor).__name__}"
        )
    workers = getattr(executor, "_max_workers", None) or usable_cpus()
    return _outcomes(instances, WorkerPool(executor, workers))


def _outcomes(instances: Iterable[Any], pool: WorkerPool) -> Generator[Outcome, None, None]:
    builder = TaskBuilder()
    tasks = (builder.build(instance, position) for position, instance in enumerate(instances))
    with closing(pool):
        yield from Scheduler(pool).run(tasks)


def run_batch(
    manifest: "Manifest", folder: "Folder", pool: WorkerPool, timeout: float
) -> Generator[Outcome, None, None]:
    """Solve and store what the folder lacks. What it has gives an outcome with the id alone."""
    builder, fingerprints = TaskBuilder(timeout, fingerprints=True), {}

    def task_of(row: Mapping[str, Any]) -> Task | Outcome:
        if isinstance(task := builder.build(row), Task) and task.fingerprint is not None:
            if folder.reuse(task.id, task.fingerprint):
                return Outcome(task.id)
            fingerprints[task.id] = task.fingerprint.text, task.fingerprint.unproven
            return task._replace(fingerprint=None)  # it holds the inputs a second time
        return task

    for outcome in Scheduler(pool).run(map(task_of, manifest.instances())):
        if outcome.result is not None or outcome.error is not None:
            exact, unproven = fingerprints.pop(outcome.id, (None, None))
            folder.store(outcome, exact if is_proven(outcome) else unproven)
        yield outcome
    folder.finish(manifest)

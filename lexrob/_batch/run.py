"""One run of a manifest into its folder."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from lexrob._batch.folder import Folder
from lexrob._batch.manifest import Manifest
from lexrob._batch.messages import Pool
from lexrob._batch.outcome import Outcome
from lexrob._batch.scheduler import Scheduler
from lexrob._batch.tasks import Task, TaskBuilder

SHOWN_FAILURES = 5


@dataclass
class Tally:
    """What a run has done so far."""

    solved: int = 0
    kept: int = 0
    """Solved by an earlier run, from the same inputs."""
    failed: int = 0
    with_notes: int = 0
    first_failures: list[Outcome] = field(default_factory=list)

    @property
    def done(self) -> int:
        """How many instances are settled."""
        return self.solved + self.kept + self.failed

    def count(self, outcome: Outcome) -> None:
        """Count an outcome of this run."""
        if outcome.result is None:
            self.failed += 1
            self.first_failures = [*self.first_failures, outcome][:SHOWN_FAILURES]
        else:
            self.solved += 1
            self.with_notes += bool(outcome.result.notes)


def run_batch(
    manifest: Manifest,
    folder: Folder,
    pool: Pool,
    timeout: float | None,
    progress: Callable[[str, int, int], object],
) -> Tally:
    """Solve what the folder lacks, store each outcome as it comes, and put the folder in order."""
    tally, builder = Tally(), TaskBuilder(timeout, fingerprints=True)

    def tick() -> None:
        progress("instances", tally.done, len(manifest))

    def tasks() -> Iterator[Task | Outcome]:
        # Each id carries its fingerprint along, to be stored with the outcome.
        for task in map(builder.build, manifest.instances()):
            if isinstance(task, Outcome):
                yield replace(task, id=(task.id, None))
                continue
            assert task.fingerprint is not None
            if folder.reuse(task.id, task.fingerprint):
                tally.kept += 1
                tick()
            else:
                yield task._replace(id=(task.id, task.fingerprint.text), fingerprint=None)

    tick()
    for tagged in Scheduler(pool).run(tasks()):
        name, fingerprint = tagged.id
        outcome = replace(tagged, id=name)
        folder.store(outcome, fingerprint)
        tally.count(outcome)
        tick()
    folder.finish(manifest)
    return tally

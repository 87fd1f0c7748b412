"""Check that method="sweep" keeps within O(nq³) on trees and O(mnq³) on networks.

    python -m benchmarks.complexity [FAMILY ...] [--steps-only] [--repeats 3] [--sabotage]

The exit status is 1 if an exponent is out of bounds. To see that happen, --sabotage puts in a
kernel that gives the same answers, but does its work over again q / 8 times.
"""

import argparse
from contextlib import AbstractContextManager, nullcontext
from typing import Any
from unittest import mock

from lexrob._study.families import FAMILIES, plan
from lexrob._study.growth import MEASURES, STEPS, Measurements, runs_of
from lexrob._study.tables import exponents_text
from lexrob.kernels import Polylines, Profiles, sweep_levels


def cubic_sweep() -> AbstractContextManager[Any]:
    """Make the engine's sweep take q³ steps where it should take q²."""

    def wasteful(profiles: Profiles, most: int) -> tuple[Polylines, int]:
        steps = 0
        for _ in range(max(profiles.values.shape[1] // 8, 1)):
            levels, more = sweep_levels(profiles, most)
            steps += more
        return levels, steps

    return mock.patch("lexrob._criterion.sweep.sweep_levels", wasteful)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--steps-only", action="store_true", help="leave out the times")
    parser.add_argument("--repeats", type=int, default=3, choices=range(1, 100), metavar="N")
    parser.add_argument("--sabotage", action="store_true", help="show that the check can fail")
    asked = parser.parse_args(arguments)
    if unknown := set(asked.families) - set(FAMILIES):
        parser.error(f"there is no family {unknown.pop()}; choose from {', '.join(FAMILIES)}")

    studies, seeds = plan(asked.families), range(asked.repeats)
    if asked.sabotage:
        studies, seeds = plan(asked.families or ["crossing-tree"], ["q"], n=8, q=16), range(1)
    with cubic_sweep() if asked.sabotage else nullcontext():
        outcomes = [Measurements(study, list(runs_of(study, seeds))) for study in studies]
    measures = STEPS if asked.steps_only else MEASURES
    faults = [fault for outcome in outcomes for fault in outcome.faults(measures)]
    print(exponents_text(outcomes, measures))
    print(
        "\n".join(f"FAILED {fault}" for fault in faults) or "Every exponent is within its limits."
    )
    return int(bool(faults))


if __name__ == "__main__":
    raise SystemExit(main())

"""Studies as CSV and as text."""

import csv
import io
import math
from collections.abc import Sequence

from lexrob._study.families import Study
from lexrob._study.growth import MEASURES, Fit, Measurements


def measurements_csv(studies: Sequence[Measurements], method: str) -> str:
    """Return a row for each solve."""
    return _csv(
        [
            _heading(study, method) | run.size._asdict() | {"seed": run.seed} | run.values
            for study, runs in studies
            for run in runs
        ]
    )


def exponents_csv(studies: Sequence[Measurements], method: str) -> str:
    """Return a row for each fit."""
    return _csv(
        [
            _heading(measured.study, method)
            | {name: value for name, value in found._asdict().items() if name != "floor"}
            for measured in studies
            for found in measured.fits()
        ]
    )


def exponents_text(studies: Sequence[Measurements], measures: Sequence[str] = MEASURES) -> str:
    """Return a Markdown table that also reads well as it is, with a row for each study."""
    rows = [["study", *(measure.replace("_", " ") for measure in measures)]]
    rows += [
        [str(measured.study), *map(exponent_text, measured.fits(measures))] for measured in studies
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "".join(f"| {' | '.join(map(str.ljust, row, widths))} |\n" for row in rows)


def exponent_text(found: Fit) -> str:
    """Write an exponent with half the width of its confidence interval."""
    if math.isnan(found.exponent):
        return "no fit"
    return f"{found.exponent:z.2f} ± {found.high - found.exponent:.2f}"


def _heading(study: Study, method: str) -> dict[str, object]:
    return {"family": study.family.name, "method": method, "varied": study.variable}


def _csv(rows: Sequence[dict[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(_cell, row.values()) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else f"{value:.6g}"

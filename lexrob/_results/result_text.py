"""The robust set of a network or of a cost table, in words."""

from collections.abc import Iterable
from itertools import chain, islice

from lexrob._base.words import label, listed, number
from lexrob._results import sentences
from lexrob._results.document import Document, NamedLines
from lexrob._results.records import (
    AnyResult,
    ResultRecord,
    TableRecord,
    called,
    candidate_names,
    context_of,
    street_names,
)

MOST_SEGMENTS = 5
MOST_NAMED = 10


def result_document(result: AnyResult) -> Document:
    """Describe a result in a screenful, however large its set."""
    question, summary = sentences.question(result), sentences.summary(result)
    return Document(question, summary, _facts(result), notes=result.notes)


def _facts(result: AnyResult) -> NamedLines:
    """Return the figures that stand under the sentences."""
    facts, is_plain = [("Scenarios", [listed(result.scenarios)])], len(result.scenarios) == 1
    if not is_plain:
        facts.append(("Ideal, by rank", [_numbers(result.ideal)]))
    if isinstance(result, TableRecord):
        if result.alternatives:
            facts.append(("Alternatives", [listed(result.alternatives, most=20)]))
        return facts
    best, context = result.best, context_of(result)
    if best.edge is not None or best.x is not None or best.name or best.street:
        facts.insert(0, ("Location", [sentences.location(best, context)]))
    if is_plain:
        facts.append(("Least cost", [_numbers(best.costs)]))
    else:
        facts.append(("Best site, by rank", [_numbers(best.disutility)]))
    if (direction := result.settings.direction) in sentences.TRIPS and not context.is_matrix:
        facts.append(("Direction", [f"{direction}: one-way streets and zones count"]))
    if existing := context.existing:
        facts.append(("Existing", [listed(existing)]))
    return [*facts, *_members(result)]


def _members(result: ResultRecord) -> NamedLines:
    """List the robust set, by name where it has any."""
    unit, count = context_of(result).shown_unit, len(result.nodes)
    names = [*map(called, candidate_names(result), street_names(result))]
    nodes = map(_named, names, (f"node {label(node)}" for node in result.nodes))
    stretches = map(_named, names[count:], (sentences.stretch(s, unit) for s in result.segments))
    if result.settings.sites == "candidates" and (result.segments or any(names)):
        return [("Candidates", _first(chain(nodes, stretches), MOST_NAMED, len(names)))]
    lines = _first(nodes, MOST_NAMED, count) if any(names[:count]) else [listed(result.nodes)]
    facts = [("Nodes", lines)] if count else []
    if result.segments:
        facts.append(("Segments", _first(stretches, MOST_SEGMENTS, len(result.segments))))
    return facts


def _named(name: str, place: str) -> str:
    return f"{name}: {place}" if name else place


def _first(lines: Iterable[str], most: int, total: int) -> list[str]:
    shown = list(islice(lines, most))
    return [*shown, f"and {total - most:,} more"] if total > most else shown


def _numbers(values: Iterable[float]) -> str:
    return listed([number(value, grouped=False) for value in values])

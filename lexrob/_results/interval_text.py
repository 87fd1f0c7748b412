"""A site's worst regret over intervals of demand, in words."""

from lexrob._base.errors import counted
from lexrob._base.words import listed, number
from lexrob._results.interval import IntervalRecord, details_of
from lexrob._results.notebook import blocks_html, facts_html, fragment
from lexrob._results.sentences import headline, location, rival, siting
from lexrob._results.text import NamedLines, blocks_text, facts_text
from lexrob._results.yardstick import Yardstick


def interval_title(result: IntervalRecord) -> str:
    """Name the problem that was solved."""
    settings, context, *_ = details_of(result)
    kind = "Minmax regret median" if result.searched else "Worst regret of one site"
    return "; ".join([f"{kind} over intervals of demand", *siting(settings, context)])


def interval_text(result: IntervalRecord) -> str:
    """Describe the site, its worst case and its rival."""
    paragraphs = [interval_title(result), *_summary(result)]
    return f"{blocks_text(paragraphs)}\n\n{facts_text(_facts(result))}"


def interval_html(result: IntervalRecord) -> str:
    """Write the content of `interval_text`, and the notes, as HTML."""
    body = blocks_html(_summary(result)) + facts_html(_facts(result), result.notes)
    return fragment(interval_title(result), body)


def _summary(result: IntervalRecord) -> list[str]:
    settings, context, *_, demand = details_of(result)
    noun, where = rival(settings, context), headline(result.site, context.unit)
    opening = f"The {'best ' * result.searched}site is {where}."
    if result.regret <= 0:
        return [f"{opening} No {noun} costs less, whatever the demand is within its intervals."]
    promise = (
        f"{opening} Whatever the demand is within its intervals, it costs at most "
        f"{number(result.regret)} more than the best {noun} for that demand."
    ) + f" No {noun} has a smaller worst regret." * result.searched
    raised = int((demand[:, 2] > demand[:, 0]).sum())
    yardstick = Yardstick.under(settings, context)
    return [
        promise,
        f"In its worst case the best {noun}, its rival, is {headline(result.rival, context.unit)}. "
        f"The demand is then high at {raised:,} of {counted(len(demand), 'place')}, which the "
        "rival is nearer to, and low at the others. "
        + yardstick.against(result.site.costs, result.rival.costs, "at the rival"),
    ]


def _facts(result: IntervalRecord) -> NamedLines:
    context = details_of(result).context
    costs = (
        f"{number(result.site.costs[0])} at the site, {number(result.rival.costs[0])} at the rival"
    )
    facts = [
        ("Location", [location(result.site, context)]),
        ("Rival", [location(result.rival, context)]),
        ("Worst regret", [number(result.regret)]),
        ("Costs in that case", [costs]),
    ]
    if context.existing:
        facts.append(("Existing", [listed(context.existing)]))
    return facts

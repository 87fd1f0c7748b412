"""The report as one HTML file. Every label and note is escaped on its way in."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from lexrob._api.problem import Problem, state_of
from lexrob._base.errors import counted, require
from lexrob._base.version import __version__
from lexrob._base.words import listed
from lexrob._report import story, style, tables
from lexrob._report.facts import facts
from lexrob._report.figures import Figures
from lexrob._report.findings import Findings, gather
from lexrob._report.scene import Scene
from lexrob._report.siting import SitingShapes
from lexrob._report.tables import tagged
from lexrob._report.tips import Tips
from lexrob._results import sentences
from lexrob._results.alpha_profile import noun_of
from lexrob._results.comparison import Comparison
from lexrob._results.public import Result
from lexrob._results.records import called, context_of

MOST_BYTES = 14_500_000
_OPEN_RANKS = 12
_LONG_TITLE = 60
_CONDITIONAL = re.compile(r"<!--if (\w+)-->(.*?)<!--end \1-->", re.DOTALL)
_MAP_SCRIPTS = (
    "view.js",
    "layers.js",
    "labels.js",
    "street_labels.js",
    "tooltips.js",
    "gestures.js",
    "map.js",
)
_SCRIPTS = ("unpack.js", "sets.js", *_MAP_SCRIPTS, "charts.js", "alphas.js", "page.js")


def plotting_library() -> str:
    """Return Plotly's JavaScript, or say which extra brings it."""
    return str(require("plotly.offline", "plot", "the report").get_plotlyjs())


def report_html(
    problem: Problem, result: Result, comparison: Comparison, inputs: Sequence[str]
) -> str:
    """Write the page. ``inputs`` are the names of the network's and the demand's files."""
    findings, scene = gather(problem, result, comparison), Scene(problem)
    siting = SitingShapes(problem, scene, most_names=math.inf)
    colours = "".join(f"--{name.lower()}: {getattr(style, name)};" for name in style.ROLES)
    parts = {
        **{name: escape(text) for name, text in _words(findings, scene, inputs).items()},
        "main_figure": _figures(story.main_figure(findings)),
        "gains": _figures(story.gains(findings)),
        "warnings": _each("p", story.warnings(findings), "warning"),
        "reasons": _each("p", story.reasons(findings)),
        "contenders": tables.contenders(findings),
        "legend": tables.legend(findings),
        "ranks": tables.by_rank(findings),
        "open": "open" if len(result.ideal) <= _OPEN_RANKS else "",
        "ranking": tables.ranking(findings),
        "facts": _each("li", facts(result, state_of(problem))),
        "key": _key(siting),
        "notes": _each("li", result.notes or ["None: the input was used as it stands."]),
        "rule_notes": _each("li", tables.rule_notes(findings)),
        "style": f":root {{{colours}}}\n{_asset('page.css')}\n{_asset('map.css')}",
        "library": plotting_library(),
        "script": "\n".join(map(_asset, _SCRIPTS)),
    }
    page = _template(findings, inputs)
    room = MOST_BYTES - len(page.substitute(parts, data="").encode(errors="backslashreplace"))
    figures = Figures(findings, scene, siting, Tips(problem, findings))
    return page.substitute(parts, data=figures.as_json(room))


def _template(findings: Findings, inputs: Sequence[str]) -> Template:
    """Return the page without those parts that would say nothing."""
    holds = {
        "scenarios": not findings.is_plain,
        "letters": any(not one.own_names for one in findings.contenders[1:]),
        "compared": not findings.is_plain or findings.own_sites,
        "uncounted": findings.ranks < len(findings.result.scenarios),
        "ranked": len(findings.first_sites) > 1,
        "inputs": inputs,
    }

    def resolved(text: str) -> str:
        return _CONDITIONAL.sub(lambda part: resolved(part[2]) if holds[part[1]] else "", text)

    return Template(resolved(_asset("page.html")))


def _words(findings: Findings, scene: Scene, inputs: Sequence[str]) -> dict[str, str]:
    result, best, noun = findings.result, findings.result.best, noun_of(findings.profile)
    name = f"Candidate {best.name}" if str(best.name).isdigit() else best.name
    title = called(name, best.street) or findings.exact_place(best, 3)
    return {
        "title": title,
        "title_size": "long" if len(title) > _LONG_TITLE else "",
        "location": sentences.location(best, context_of(result)),
        "inputs": listed(inputs),
        "tolerance": story.alpha_explained(findings),
        "sign": "line" if result.settings.sites == "network" else "spot",
        "robust": findings.adjective.capitalize(),
        "robust_set": "Best sites" if findings.is_plain else "Robust set",
        "noun": noun,
        "listed": counted(len(findings.first_sites), f"best {noun}"),
        "counted_ranks": f"{findings.ranks:,}",
        "caveats": " ".join(scene.caveats),
        "version": __version__,
    }


def _figures(figures: Iterable[story.Figure]) -> str:
    return "".join(
        f"<li>{tagged('strong', value)} {tagged('span', words)} {tagged('em', caveat)}</li>"
        for value, words, caveat in figures
    )


def _key(siting: SitingShapes) -> str:
    """List the map's signs for those things that the problem has."""
    signs = (
        ("square", "Existing facility", siting.existing.xy),
        ("ring", "Candidate", siting.candidates.xy),
        ("line allowed", "Allowed streets", siting.streets),
        ("dot", "Allowed point", siting.points),
        ("outline", "Allowed area", siting.outline),
    )
    return "".join(
        f'<li><span class="{sign}"></span> {name}</li>' for sign, name, what in signs if len(what)
    )


def _each(tag: str, texts: Iterable[str], kind: str = "") -> str:
    return "".join(tagged(tag, text, kind) for text in texts)


def _asset(name: str) -> str:
    return files("lexrob._report").joinpath(name).read_text(encoding="utf-8")

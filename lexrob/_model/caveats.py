"""Caveats: the notes on what an answer's scenarios cannot show.

They assume nothing about the input, so they are never warnings. An answer's text repeats them,
and finds them by their first words, which stored results keep.
"""

from collections.abc import Hashable, Iterable, Sequence

from lexrob._base.errors import counted
from lexrob._base.spelling import is_respelled, option
from lexrob._base.words import capitalised

_DRAWN = "the scenarios are Poisson draws"
_SINGLE = "a single scenario allows for no uncertainty"
_TOGETHER = "as two scenarios, a low and a high estimate move all places together"
_ENDS = {"low high", "lower upper", "min max", "minimum maximum", "least most"}


def sampling_note(draws: int, seed: int) -> str:
    """Say what resampled scenarios stand for."""
    return (
        f"{_DRAWN} from the counts ({counted(draws, 'draw')}, seed {seed}), so they show only "
        "sampling noise, not changes in demand"
    )


def advice(scenarios: Sequence[Hashable]) -> tuple[str, ...]:
    """Point to resampling or intervals, from one scenario or from two named as low and high."""
    draw, interval = option("resample", 50), f"lexrob interval {option('low')} A {option('high')} B"
    if not is_respelled():
        draw, interval = f"read_demand({draw})", "interval_regret(network, low, high)"
    if len(scenarios) == 1:
        return (
            f"{_SINGLE}. If the weights are counts, {draw} draws scenarios from them. With a low "
            f"and a high weight for each place, {interval} finds one site by minmax regret",
        )
    names = [str(name).lower() for name in scenarios[:3]]
    if _ENDS & {" ".join(names), " ".join(reversed(names))}:
        return (f"{_TOGETHER}. If each can vary alone, {interval} finds one site by minmax regret",)
    return ()


def are_drawn(notes: Iterable[str]) -> bool:
    """Whether some notes are those of resampled demand."""
    return any(note.startswith(_DRAWN) for note in notes)


def caveats(notes: Iterable[str]) -> list[str]:
    """Pick the caveats from among some notes."""
    return [note for note in notes if note.startswith((_DRAWN, _SINGLE, _TOGETHER))]


def caveat_sentences(notes: Iterable[str]) -> list[str]:
    """Write the caveats among some notes as sentences."""
    return [f"{capitalised(note)}." for note in caveats(notes)]

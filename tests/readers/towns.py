"""Small networks and files that the tests of demand and tables share."""

import warnings
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import lexrob
from lexrob._model.geometry import Geometry
from lexrob._model.labels import Labels
from lexrob._model.network import NetworkData

FILES = Path(__file__).parents[1] / "cases" / "files"
NAMES = ["Mill", "Bank", "Park", "Dock", "Gate"]
WIDE = [[9, 1, 2], [2, 3, 0], [1, 4, 1], [0, 8, 3], [3, 1, 7]]
"""The weights of wide.csv."""


def town(labels=NAMES):
    """Return the network of town.csv, under any five labels."""
    u, v = ([labels[i] for i in ends] for ends in ((0, 1, 2, 1, 4), (1, 2, 3, 4, 3)))
    return lexrob.Network.from_edges(u, v, [4, 6, 3, 7, 9], nodes=labels)


def mapped(xy, edges, lengths=None, crs=None, shapes=None):
    """Return a network with coordinates, whose nodes are numbered from 0."""
    u, v = np.array(edges).T.copy()
    lengths = np.ones(len(u)) if lengths is None else np.array(lengths, float)
    geometry = Geometry(np.array(xy, float), crs, crs == "EPSG:4326", shapes)
    return lexrob.Network(NetworkData(Labels(np.arange(len(xy))), u, v, lengths, geometry=geometry))


def saved(folder, content, name="table.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def quietly(read, *args, **options):
    """Call a reader, which may issue InputWarnings but no others."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", lexrob.InputWarning)
        warnings.simplefilter("ignore", ImportWarning)
        return read(*args, **options)


def demand(source, network=None, **options):
    return quietly(lexrob.read_demand, source, network or town(), **options)


def noted(result, words):
    return any(words in note for note in result.notes)


_DEBRIS = [
    *(bytes([byte]) for byte in b'\0\t\n\r ",;|.:-#<>~e09\x1f\x8b\xff'),
    *(b"nan", b"1e999", b"1e308", b"9" * 5000, b"\xef\xbb\xbf", b"Total", b"x", b"node", b"sep="),
    *("\u00b2".encode(), "\u0663".encode(), "\u2028".encode(), "\u0130".encode()),
]


@st.composite
def damaged(draw, content):
    """Cut a file short, and delete, repeat or insert pieces."""
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.sampled_from([0, 0, 1, 2, 9, len(content)]))
        piece = draw(st.sampled_from([b"", content[start:end] * 2, *_DEBRIS]))
        content = content[:start] + piece + content[end:]
    return content

import gzip
import tracemalloc

import pytest

from lexrob import InputError
from lexrob._readers import source
from lexrob._readers.source import read_bytes, read_text
from tests.readers.towns import saved

TEXT = "node,früh\nBörse €,1\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_line_ends_and_gzip(tmp_path, encoding, end, pack):
    assert read_text(saved(tmp_path, pack(TEXT.replace("\n", end).encode(encoding)))) == TEXT


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: there is no such file"):
        read_bytes(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="folder"):
        read_bytes(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read_bytes("a\0b")


@pytest.mark.parametrize("content", [gzip.compress(TEXT.encode())[:-9], TEXT.encode("utf-16")[:-1]])
def test_a_cut_file_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="cut short"):
        read_text(saved(tmp_path, content))


def test_a_gzip_bomb_is_refused_without_being_held(tmp_path):
    bomb = saved(tmp_path, gzip.compress(bytes(2**24)) * 32)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="times its size"):
            read_bytes(bomb)
        assert tracemalloc.get_traced_memory()[1] < 2**27
    finally:
        tracemalloc.stop()


def test_a_large_gzip_file_is_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_HARMLESS", 100)
    content = str(list(range(1000))).encode()
    assert read_bytes(saved(tmp_path, gzip.compress(content))) == content


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_unpacked_bytes(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(source, "_HARMLESS", 100)
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        read_bytes(saved(tmp_path, pack(b"a" * 1001)))


def test_a_file_that_would_not_fit_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "memory_limit", lambda: 2**24)
    with pytest.raises(InputError, match="GB of memory"):
        read_bytes(saved(tmp_path, bytes(2**22)))

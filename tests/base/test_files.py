import os
import threading

import pytest

from lexrob import InputError
from lexrob._base.files import check_writable, whole_file, write_text


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InputError)],
)
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path, failure, raised):
    path = tmp_path / "out.txt"
    path.write_text("old")

    def write_half():
        with whole_file(path) as file:
            file.write(b"half")
            raise failure

    with pytest.raises(raised):
        write_half()
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_and_the_permissions_of_its_target_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_text(link, "né")
    assert link.is_symlink()
    assert target.read_bytes() == "né".encode()
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    writer = threading.Thread(target=write_text, args=(pipe, "through"))
    writer.start()
    assert pipe.read_text() == "through"
    writer.join()
    assert pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "said"), [("", "is a folder"), ("no/out.csv", "no folder"), ("x" * 300, "too long")]
)
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name, said):
    with pytest.raises(InputError, match=said):
        check_writable(tmp_path / name)


def test_checking_a_path_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())

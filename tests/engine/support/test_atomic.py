import os

import pytest

import sparewise as sw
from sparewise.support.atomic import write_atomically


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.json"
    write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sw.InputError, match=r"plan\.json: No space left on device"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@pytest.mark.skipif(os.name == "nt", reason="needs links and permission bits")
def test_a_link_is_followed_and_a_private_file_stays_private(tmp_path):
    path, link = tmp_path / "plan.json", tmp_path / "latest.json"
    path.touch(0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777, link.is_symlink()) == (b"new", 0o600, True)


@pytest.mark.parametrize(("name", "cause"), [("missing/plan.json", "folder does not exist"), (".", "Cannot write")])
def test_a_bad_path_is_named(tmp_path, name, cause):
    with pytest.raises(sw.InputError, match=cause):
        write_atomically(tmp_path / name, b"")

import bz2
import gzip
import io
import lzma
import os
import random
import tarfile
import zipfile

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.records import files
from sakiyomi.protocols.records.sources import walk

MEMBERS = {
    "games/a.sgf": b"first",
    "games/._a.sgf": b"litter",
    "__MACOSX/games/a.sgf": b"litter",
    "games/notes.txt": b"other",
    "games/B.SGF": b"second",
}


def tarred(members, compression=""):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, compression)
    return buffer.getvalue()


ARCHIVERS = {
    "x.tar": tarred,
    "x.tgz": lambda members: tarred(members, "gz"),
    "x.tar.bz2": lambda members: tarred(members, "bz2"),
    "x.TAR.XZ": lambda members: tarred(members, "xz"),
    "x.zip": zipped,
    "unpacked-by-a-browser.tar.gz": tarred,
}


def walked(folder, contents):
    """Fill a folder and walk it. Errors come back as their messages."""
    for name, data in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    items = []
    for name, data in walk([folder], (".sgf",)):
        relative = name.removeprefix(f"{folder}{os.sep}").replace(os.sep, "/")
        items.append((relative, str(data) if isinstance(data, InputError) else data))
    return items


def test_folders_are_sorted_and_filtered(tmp_path):
    assert walked(tmp_path, MEMBERS | {"z.sgf": b"last", "a.sgf/a.sgf": b""}) == [
        ("a.sgf/a.sgf", b""),
        ("games/B.SGF", b"second"),
        ("games/a.sgf", b"first"),
        ("z.sgf", b"last"),
    ]


def test_a_named_file_is_read_whatever_its_suffix(tmp_path):
    (tmp_path / "game.txt").write_bytes(b"plain")
    (tmp_path / "download").write_bytes(zipped(MEMBERS))
    items = walk(iter([tmp_path / "game.txt", tmp_path / "download"]), (".sgf",))
    assert [data for _, data in items] == [b"plain", b"first", b"second"]


def test_a_missing_path_raises_before_anything_is_read(tmp_path):
    with pytest.raises(InputError, match="gone: no such file"):
        walk([tmp_path, tmp_path / "gone"], (".sgf",))


@pytest.mark.parametrize("name", ARCHIVERS)
def test_archives(tmp_path, name):
    assert walked(tmp_path, {name: ARCHIVERS[name](MEMBERS)}) == [
        (f"{name}/games/a.sgf", b"first"),
        (f"{name}/games/B.SGF", b"second"),
    ]


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compressed_files(tmp_path, suffix, module):
    contents = {f"a.{kind}.{suffix}": module.compress(b"game") for kind in ("sgf", "log")}
    assert walked(tmp_path, contents) == [(f"a.sgf.{suffix}", b"game")]


def test_archives_nest_up_to_a_limit(tmp_path):
    nested = zipped({"b.tgz": tarred({"c.sgf.gz": gzip.compress(b"game")}, "gz")})
    endless = b"game"
    for _ in range(10):
        endless = gzip.compress(endless)
    assert walked(tmp_path, {"a.zip": nested, "d.sgf.gz": endless}) == [
        ("a.zip/b.tgz/c.sgf.gz", b"game"),
        ("d.sgf.gz", "archives are nested past the limit of 6 layers"),
    ]


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_links_pipes_and_odd_names(tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "lost.sgf").symlink_to(tmp_path / "gone")
    os.mkfifo(tmp_path / "pipe.sgf")
    assert walked(tmp_path, {"two\nlines.sgf": b"game"}) == [
        ("lost.sgf", "no such file or directory"),
        ("pipe.sgf", "not a regular file"),
        ("two\\nlines.sgf", b"game"),
    ]


@pytest.mark.parametrize("name", ARCHIVERS)
def test_an_oversized_record_is_passed_over(tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1 << 20)
    large = b" " * ((1 << 20) + 1)
    archive = ARCHIVERS[name]({"a.sgf": large, "b.sgf": b"game"})
    items = walked(tmp_path, {"a.sgf": large, "a.sgf.gz": gzip.compress(large), name: archive})
    assert [data for _, data in items] == ["larger than the limit of 1 MiB"] * 3 + [b"game"]


@pytest.mark.parametrize("name", ARCHIVERS)
@pytest.mark.parametrize("kept", [0, 20, 1024, 1100, 3000])
def test_a_truncated_archive_is_reported_and_the_walk_goes_on(tmp_path, name, kept):
    archive = ARCHIVERS[name]({"a.sgf": b"game", "b.sgf": random.Random(1).randbytes(5000)})
    *_, (failed, message), last = walked(tmp_path, {name: archive[:kept], "z.sgf": b"last"})
    assert (failed, last) == (name, ("z.sgf", b"last"))
    assert "truncated" in message


def test_a_damaged_zip_member_hides_no_other(tmp_path):
    archive = zipped(MEMBERS, zipfile.ZIP_STORED).replace(b"first", b"worst")
    (_, message), (_, data) = walked(tmp_path, {"x.zip": archive})
    assert ("damaged" in message, data) == (True, b"second")


@pytest.mark.parametrize("name", ARCHIVERS)
def test_damage_never_raises(tmp_path, name):
    rng, original = random.Random(2), ARCHIVERS[name](MEMBERS)
    for _ in range(100):
        data = bytearray(original)
        data[rng.randrange(len(data))] = rng.randrange(256)
        assert walked(tmp_path, {name: data, "z.sgf": b"last"})[-1] == ("z.sgf", b"last")

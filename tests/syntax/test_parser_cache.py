import os
import random

import pytest

from cau_core.syntax import tables
from support import cau


@pytest.fixture
def cached(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    tables._load()
    (file,) = (tmp_path / "cau").iterdir()
    assert tables._read(str(file)) is not None
    return file


def test_no_changed_byte_is_believed(cached):
    whole, chance = cached.read_bytes(), random.Random(1)
    for position in [0, len(whole) - 1, *chance.sample(range(len(whole)), 200)]:
        damaged = bytearray(whole)
        damaged[position] ^= 1 << chance.randrange(8)
        cached.write_bytes(damaged)
        assert tables._read(str(cached)) is None


def test_damaged_tables_are_replaced(cached):
    cached.write_bytes(cached.read_bytes().replace(b"NAME", b"NAMF"))
    assert tables._read(str(cached)) is None
    assert cau("normalize", "-e", "succ 1") == (0, "2\n", "")
    assert tables._read(str(cached)) is not None
    assert list(cached.parent.iterdir()) == [cached]


def test_another_users_tables_are_not_read(cached, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: cached.stat().st_uid + 1)
    assert tables._read(str(cached)) is None


def test_another_grammar_has_other_tables():
    assert tables._cache_file("item: A") != tables._cache_file("item: B")

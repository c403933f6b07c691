import stat
from pathlib import Path

from cau_core.ide.prelude_copy import PreludeCopy
from cau_core.program.workspace import PRELUDE_PATH

TEXT = PRELUDE_PATH.read_text(encoding="utf-8")


def test_a_damaged_copy_is_written_again(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    copy, file = PreludeCopy(), tmp_path / "cau" / "prelude.cau"
    copy.path()
    file.chmod(0o644)
    file.write_text("plus = 0")
    assert (copy.path(), file.read_text(encoding="utf-8")) == (str(file), TEXT)
    assert stat.S_IMODE(file.stat().st_mode) == 0o444


def test_without_a_cache_the_copy_is_temporary(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    copy = PreludeCopy()
    file = Path(copy.path())
    assert file.read_text(encoding="utf-8") == TEXT
    assert copy.is_at(str(file))
    copy.remove_spare()
    assert not file.exists()

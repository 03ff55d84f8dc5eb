import tempfile
from pathlib import Path

from distmorph.kernels import cache


def test_code_is_kept_in_a_private_temporary_folder_if_no_other_can_be_written(
    tmp_path, monkeypatch
):
    (tmp_path / "file").touch()  # no folder can be made inside a file, even by root
    monkeypatch.setattr(cache, "PACKAGE", tmp_path / "file")
    monkeypatch.setattr(cache.config, "CACHE_DIR", "")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    private = Path(cache.cache_folder.__wrapped__()).parent
    assert private.parent == tmp_path
    private.chmod(0o777)
    assert cache.cache_folder.__wrapped__() is None

import os
import tempfile

from mssteach.publish import scratch


def test_a_folder_that_stays_in_use_is_named_without_a_traceback(tmp_path, monkeypatch, capsys):
    def refuse(*_, **__):
        raise PermissionError(13, "The folder is being used by another process")

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(scratch, "PATIENCE", 0.2)
    with monkeypatch.context() as windows, scratch.scratch_folder() as folder:
        (folder / "lesson.ipynb").touch()
        windows.setattr(os, "rmdir", refuse)
    assert list(folder.iterdir()) == []
    assert f"{folder} is still in use" in capsys.readouterr().err

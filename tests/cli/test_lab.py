from mssteach.cli import main
from mssteach.publish.course import lessons


def test_the_lessons_are_copied_and_edits_are_never_overwritten(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["lab", str(folder), "--copy-only"]) == 0
    first, second = (folder / lesson.name for lesson in lessons()[:2])
    assert sorted(path.name for path in folder.glob("*.ipynb")) == [p.name for p in lessons()]
    first.write_text("my work")
    second.unlink()
    capsys.readouterr()
    assert main(["lab", str(folder), "--copy-only"]) == 0
    assert first.read_text() == "my work"
    assert second.read_bytes() == lessons()[1].read_bytes()
    assert f"Left as you have them: {first.name}." in capsys.readouterr().out


def test_a_file_in_the_place_of_the_folder_gives_one_clear_line(tmp_path, capsys):
    (tmp_path / "taken").write_text("notes")
    assert main(["lab", str(tmp_path / "taken"), "--copy-only"]) == 2
    assert "taken" in (message := capsys.readouterr().err)
    assert message.count("\n") == 1

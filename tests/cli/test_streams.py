"""Every command, on streams that cannot take every text."""

import io
import json
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import mssteach as mss
from mssteach import cli
from mssteach.cli import main

COMMANDS = [one.name for one in pkgutil.iter_modules(cli.__path__) if one.name[0] != "_"]
NAME, ESCAPED = (
    "Łódź-泵",
    {"cp1252": r"\u0141ód\u017a-\u6cf5", "ascii": r"\u0141\xf3d\u017a-\u6cf5"},
)
WORK = [
    ["export", f"{NAME}.toml"],
    ["export", f"{NAME}.toml", "-o", f"{NAME}.tex"],
    ["lab", NAME, "--copy-only"],
    ["project", "--seeds", "1", "2", "-o", NAME],
    ["sheet", "01", "-o", NAME],
    ["sheet", f"{NAME}.py", "--list"],
    ["solve", f"{NAME}.toml", "--output", f"{NAME}.csv"],
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mss.save(mss.Component(NAME, [0, 5], 1, 9, unit=NAME), f"{NAME}.toml")
    Path(f"{NAME}.py").write_text("def pumps(draw): ...")


@pytest.fixture(params=ESCAPED)
def encoding(request):
    return request.param


@pytest.fixture
def run(encoding, monkeypatch):
    """Give the exit status, and what reached strict streams in that encoding."""

    def run(*arguments):
        streams = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in "12"]
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            try:
                status = main(arguments)
            except SystemExit as stop:
                status = stop.code
        return status, *(stream.buffer.getvalue().decode(encoding) for stream in streams)

    return run


def process(*arguments, shell='exec "$@"', **options):
    command = ["sh", "-c", shell, "sh", sys.executable, "-m", "mssteach", *arguments]
    options["env"] = os.environ | {"PYTHONUNBUFFERED": ""}
    return subprocess.run(command, stderr=subprocess.PIPE, check=False, **options)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_and_errors(run, encoding, command):
    status, out, _ = run(command, "--help")
    assert status == 0 and f"usage: mssteach {command}" in out
    status, _, error = run(command, f"--help={NAME}")
    assert status == 2 and ESCAPED[encoding] in error
    status, _, error = run(command, f"{NAME}.py/within a file")
    assert status == 2 and error.startswith("mssteach: ") and error.count("\n") == 1


@pytest.mark.parametrize("arguments", WORK, ids=lambda words: words[0])
def test_a_name_is_escaped_and_the_work_is_done(run, encoding, arguments):
    status, out, error = run(*arguments)
    assert (status, error) == (0, "") and ESCAPED[encoding] in out


def test_json_is_exact(run):
    assert json.loads(run("solve", f"{NAME}.toml", "--json")[1])["unit"] == NAME


def test_a_name_that_is_not_text_gives_one_line(run):
    status, _, error = run("solve", f"{NAME}.toml", "--output", "caf\ud800")
    assert status == 2 and r"caf\ud800" in error and error.count("\n") == 1


@pytest.mark.parametrize("arguments", [WORK[3], ["--help"]], ids=lambda words: words[0])
def test_a_reader_that_leaves_does_not_stop_the_work(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = process(*arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert arguments == ["--help"] or Path(NAME, "answers.csv").exists()


def test_with_no_standard_error_a_message_stays_out_of_the_data():
    done = process("solve", "absent.toml", "--json", shell='exec "$@" 2>&-', stdout=subprocess.PIPE)
    assert (done.returncode, done.stdout) == (2, b"")


def test_a_result_that_cannot_be_stored_is_an_error():
    with open(f"{NAME}.py", "rb") as read_only:
        done = process("solve", f"{NAME}.toml", "--json", stdout=read_only)
    assert done.returncode == 2 and done.stderr.count(b"\n") == 1


def test_no_file_is_read_or_written_in_the_encoding_of_the_locale():
    script = f"""
import warnings
from mssteach.cli import main
warnings.filterwarnings("error", category=EncodingWarning, module="mssteach")
for arguments in {[*WORK, ["export", "--course"]]!a}:
    assert main(arguments + ["--force"] * (arguments[0] == "sheet")) == 0
"""
    subprocess.run([sys.executable, "-X", "warn_default_encoding", "-c", script], check=True)

"""The commands behave alike in every system's shell."""

import errno
import io
import sys
from pathlib import Path

import pytest

from pcdesk.cli import output
from tests import made
from tests.store.desks import finish, start


@pytest.fixture
def messages(tmp_path, monkeypatch):
    folder = tmp_path / "in [1]"
    folder.mkdir()
    for name in ("b.cdm", "-a.cdm", "c.txt"):
        (folder / name).write_bytes(made.cdm(second={"OBJECT_NAME": "風雲"}).encode())
    monkeypatch.chdir(folder)
    return folder


@pytest.mark.parametrize("pattern", ["*.cdm", "../in [1]/*.cdm", "../in*/*.cd?", "~/in*/*.cdm"])
def test_wildcards_are_expanded(messages, capsys, monkeypatch, pattern):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(messages.parent))
    found = made.run_json(capsys, "pc", "--shared-drag", pattern)
    assert [Path(each["file"]).name for each in found] == ["-a.cdm", "b.cdm"]


def test_a_pattern_that_matches_nothing_is_an_error(messages, capsys):
    status, _, err = made.run(capsys, "pc", "*.xml")
    assert status == 1
    assert "*.xml: there is no such file or folder" in err


def test_the_value_of_a_flag_is_no_pattern(messages, capsys):
    status, _, err = made.run(capsys, "assess", "b.cdm", "--event", "c.t*")
    assert status == 2
    assert "c.t*" in err


@pytest.mark.parametrize(("chosen", "written"), [("", "▲".encode()), ("cp1252", rb"\u25b2")])
def test_redirected_output_loses_no_mark(monkeypatch, chosen, written):
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    output.set_encodings()
    output.say("▲")
    output.flush()
    assert sys.stdout.buffer.getvalue().strip() == written


def test_a_piped_table_is_in_utf_8(messages):
    status, out, _ = finish(start("assess", "b.cdm"))
    assert status == 0
    assert "風雲" in out


def test_a_reader_that_leaves_early_causes_no_complaint(messages):
    process = start("iers", first="sys.stdin.readline()")
    process.stdout.close()
    process.stdout = None
    status, _, err = finish(process)
    assert (status, err) == (1, "")


def test_a_closed_pipe_is_known_by_the_code_that_windows_gives(monkeypatch):
    class Closed:
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    with pytest.raises(BrokenPipeError):
        output.say("text")

import pytest

from vdw import Problem, first_progression, read_coloring
from vdw.core.files import data_path
from vdw.tables.known import lookup, our_record, our_records, record_path, records


@pytest.mark.parametrize("path", sorted(data_path("records").glob("w-*")), ids=lambda path: path.stem)
def test_each_record_is_good_and_names_its_command(path):
    reading = read_coloring(path)
    assert first_progression(reading.problem, reading.coloring) is None
    assert path == record_path(reading.problem)
    ours = our_record(reading.problem)
    assert (ours.problem, ours.longest) == (reading.problem, len(reading.coloring))
    assert ours.commands
    assert all(command.startswith("vdw ") for command in ours.commands)


def test_every_open_row_up_to_1500_cells_has_one():
    assert [
        row for row in records() if row.kind == "lower" and row.value <= 1500 and not our_record(row.problem)
    ] == []


def test_none_contradicts_an_exact_value():
    for ours in our_records():
        published = lookup(ours.problem)
        assert not published or published.kind == "lower" or ours.longest <= published.longest


def test_known_shows_ours_beside_the_published_one(vdw):
    ours = our_record(Problem((3, 4, 7)))
    shown = vdw("known", "-l", "7,3,4").out
    assert "> 229 (Ahmed" in shown
    assert f"> {ours.value} (ours: found by vdw), longer than any that we found published" in shown
    assert "Made by: vdw lowerbound -l 3,4,7 " in shown
    data = vdw("known", "-l", "7,3,4", "--json").json
    assert (data["kind"], data["value"], data["published"]["value"]) == ("lower", ours.value, 229)
    assert "ours" in data["credit"]
    assert f"w(3;3,4,7) > {ours.value} (ours" in vdw("known").out
    assert len(vdw("known", "--json").json["ours"]) == len(our_records())


def test_a_tie_goes_to_the_published_one(vdw):
    data = vdw("known", "-l", "4,10", "--json").json
    assert data["value"] == data["ours"]["value"] == 328
    assert "ours" not in data["credit"]


def test_ours_without_a_row(vdw):
    assert "in no table that we found" in vdw("known", "-l", "3,3,11").out
    data = vdw("known", "-l", "3,3,11", "--json").json
    assert (data["kind"], data["published"]) == ("lower", None)

"""Any text gives a reading or one clear line. The texts are stored files and lines of logs, damaged."""

from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import FORMATS, Hints
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS

FILES = [path.read_text() for path in sorted((Path(__file__).parents[2] / "fixtures/readings").iterdir())]
PIECES = [
    *"0123 ,;|\t\n[](){}\"'=:.-+#^\\ab\u00b2\u0663\u0130",
    *(
        "[10:01:11] ",
        "[1] ",
        "[=",
        "best: ",
        "x1 = ",
        "color 1: ",
        "n = ",
        "W(2,3) > ",
        "v ",
        "sat\n",
        "red ",
    ),
    *("00110011", "1 2 5 6\n", "1,0\n2,0\n3,1\n", "cell,color,note\n", "data: ", '{"coloring": ', "9" * 20),
]
FLAGS = [
    *({"format": name} for name in FORMATS),
    *({"length": length} for length in ("3", "3,4", "2,2", "2^3,3,3", "3,2")),
    *({"colors": 1}, {"colors": 12}, {"n": 0}, {"n": 8}, {"symbols": ".#"}, {"symbols": "red,blue"}),
    *({"cyclic": True}, {"allow_open": True}, {"ignore_header": True}, {"first_cell": 0}),
]


def damaged(random):
    text = random.choice([random.choice(FILES), ""])
    for _ in range(random.randint(1, 5)):
        start = random.choice([0, len(text), random.randint(0, len(text))])
        text = text[:start] + random.choice(["", *PIECES]) + text[start + random.choice([0, 0, 1, 5]) :]
    return text


def check(text, flags):
    try:
        reading = parse_coloring(text, Hints(**flags))
    except InputError as error:
        said = str(error)
    else:
        said = reading.how
        assert set(reading.coloring) <= set(SYMBOLS[: reading.colors] + "." * ("allow_open" in flags))
        assert flags.get("n") in (None, len(reading.coloring))
    assert said.isprintable() and 0 < len(said) < 400


# Drawing is far slower than reading, so one seed gives many texts.
@settings(max_examples=30)
@given(st.randoms(use_true_random=True))
def test_any_text_gives_a_reading_or_one_clear_line(random):
    for _ in range(50):
        text = damaged(random)
        flags = dict(item for more in random.sample(FLAGS, random.randint(0, 2)) for item in more.items())
        try:
            check(text, flags)
        except Exception as error:
            error.add_note(f"text {text!r}, flags {flags}")
            raise

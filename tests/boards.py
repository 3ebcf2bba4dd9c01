"""What the tests of searches on simulated boards share: the design, and the line to a board."""

from vdw.campaign.ledger.reading import read_ledger
from vdw.hdl.design import Design
from vdw.hdl.host.protocol import FrameReader, Kind, frame

DESIGN = Design(4, 24)
KNOWN_JOBS = 5
LOADED, STATE, STREAM = 11, 15, 20


def counts(ledger):
    with read_ledger(ledger) as reader:
        return {record.root: (record.count, record.longest) for record in reader.roots() if record.done}


def assert_proved(finished, expected):
    assert (finished.status, finished.json["value"]) == (0, 35)
    assert counts("boards.ledger") == expected


class Line:
    """Passes whole replies through `carry`, which the faulty lines override. `faults` counts their deeds."""

    def __init__(self):
        self.board = self.port = None
        self.loads, self.faults = set(), 0
        self._frames = FrameReader()

    def run(self, data, cycles):
        answer, busy = self.board.run(data, cycles)
        carried = b""
        for contents in filter(None, self._frames.feed(answer)):
            if contents[0] & 0x7F == Kind.LOAD:
                self.loads.add(contents[LOADED:STATE])
            carried += self.carry(bytearray(contents))
        return carried, busy or bool(answer)

    def carry(self, contents):
        return frame(contents)

    @property
    def in_pattern(self):
        """From the first real job on, after the known-answer test."""
        return len(self.loads) > KNOWN_JOBS

"""The range of roots that a user asks for."""

import re

from vdw.core.errors import InputError, excerpt


def select(span: str | range | None, total: int) -> range:
    """The numbers A to B-1 of "A:B", where either end may be left out. None selects all."""
    if span is None:
        return range(total)
    if isinstance(span, str):
        match = re.fullmatch(r"\s*([0-9]{0,18})\s*:\s*([0-9]{0,18})\s*", span)
        if not match:
            raise InputError(f"a range is A:B, for the numbers A to B-1, not {excerpt(span)}")
        span = range(int(match[1] or 0), int(match[2] or total))
    name = f"{span.start}:{span.stop}"
    if span.start < 0 or max(span.start, span.stop) > total:
        raise InputError(f"range {name} is out of bounds: the whole is 0:{total}")
    if span.start > span.stop or span.step != 1:
        raise InputError(f"range {name} does not run forward, one by one")
    return span

"""Unit propagation: a cell loses each color that would complete a progression or a forbidden word."""

from vdw.jit import helper
from vdw.jit.vector import BITS, lowest_bit, splat
from vdw.tunnels.cellwise.gapsets import Gaps, keep, occupied, recall, word_at, word_count
from vdw.tunnels.cellwise.grid import (
    DOWN,
    GAPS,
    LENGTH,
    LETTERS,
    PARTNER,
    QUEUED,
    UP,
    WORD_GAP,
    WORD_SIZE,
    WORK,
    Grid,
    first_gaps,
    is_single,
    look,
    set_domain,
)


@helper
def enqueue(grid: Grid, cell: int) -> None:
    grid.queue[grid.counters[QUEUED]] = cell
    grid.counters[QUEUED] += 1


@helper
def narrow(grid: Grid, cell: int, colors: int) -> bool:
    """Keep only these colors of a cell. False if that leaves none."""
    old = grid.narrowed[cell]
    if old & ~colors:
        if old == grid.domains[cell]:
            enqueue(grid, cell)
        grid.narrowed[cell] = old & colors
    return bool(old & colors)


@helper
def propagate(grid: Grid) -> bool:
    """Work off the queue. False at a contradiction."""
    done, consistent = 0, True
    while consistent and done < grid.counters[QUEUED]:
        consistent = _follow(grid, grid.queue[done])
        done += 1
    for index in range(done, grid.counters[QUEUED]):
        cell = grid.queue[index]
        grid.narrowed[cell] = grid.domains[cell]
    grid.counters[QUEUED] = 0
    return consistent


@helper
def _follow(grid: Grid, cell: int) -> bool:
    domain = grid.narrowed[cell]
    set_domain(grid, cell, domain)
    tied = grid.ties[cell]
    if domain == 0 or (tied != cell and not narrow(grid, tied, _reflected(grid, domain))):
        return False
    # On a folded grid, the later cell of a pair sweeps for both.
    if not is_single(domain) or (grid.folded and not is_single(grid.domains[tied])):
        return True
    color = lowest_bit(domain)
    gaps = grid.traits[color, GAPS]
    grid.counters[WORK] += grid.traits[color, LENGTH] * (1 + gaps // BITS) + 4 * len(grid.words)
    if gaps <= 64:
        if not _sweep(grid, cell, color, 1, first_gaps(0, gaps)):
            return False
    else:
        for gap in range(1, gaps + 1, BITS):
            if not _sweep(grid, cell, color, gap, first_gaps(splat(0), gaps + 1 - gap)):
                return False
    return len(grid.words) == 0 or _sweep_words(grid, cell, color)


@helper
def _reflected(grid: Grid, domain: int) -> int:
    image = 0
    for color in range(len(grid.traits)):
        image |= (domain >> color & 1) << grid.traits[color, PARTNER]
    return image


@helper
def _sweep(grid: Grid, cell: int, color: int, first_gap: int, gaps: Gaps) -> bool:
    """Find the progressions through a cell that lack one cell of its color, and deny it to that one."""
    steps, scratch = grid.traits[color, LENGTH] - 1, grid.scratch
    # At which gaps the first k cells on one side all have the color, and all but one that may take it.
    full = nearly = gaps
    for k in range(steps + 1):
        keep(full, scratch, 2 * k)
        keep(nearly, scratch, 2 * k + 1)
        if k < steps:
            has, may = look(gaps, grid, color, cell, 2 * k + DOWN, first_gap)
            full, nearly = full & has, nearly & has | full & may
    full = nearly = gaps
    for k in range(steps + 1):
        below = steps - k
        hits = full & recall(gaps, scratch, 2 * below + 1) | nearly & recall(gaps, scratch, 2 * below)
        if occupied(hits):
            for index in range(word_count(hits)):
                word = word_at(hits, index)
                while word:
                    gap = first_gap + 64 * index + lowest_bit(word)
                    word &= word - 1
                    if not _deny_last(grid, color, cell - below * gap, gap):
                        return False
        if k < steps:
            has, may = look(gaps, grid, color, cell, 2 * k + UP, first_gap)
            full, nearly = full & has, nearly & has | full & may
    return True


@helper
def _deny_last(grid: Grid, color: int, start: int, gap: int) -> bool:
    # If no cell lacks the color, denying it to any of them is the contradiction.
    last = start
    for k in range(1, grid.traits[color, LENGTH]):
        last = start + k * gap if grid.domains[start + k * gap] != 1 << color else last
    return narrow(grid, last, ~(1 << color))


@helper
def _sweep_words(grid: Grid, cell: int, color: int) -> bool:
    words, scratch = grid.words, grid.scratch
    reach = words.shape[1] - LETTERS - 1
    row = 2 * reach + 1
    widest = 0
    for word in range(len(words)):
        widest = max(widest, words[word, WORD_GAP])
    for first_gap in range(1, widest + 1, 64):
        _gather_surroundings(grid, cell, reach, first_gap)
        for word in range(len(words)):
            size = words[word, WORD_SIZE]
            gaps = first_gaps(0, max(0, words[word, WORD_GAP] + 1 - first_gap))
            for place in range(size):
                if words[word, LETTERS + place] != color:
                    continue
                full = nearly = gaps
                for k in range(size):
                    slot = 2 * (words[word, LETTERS + k] * row + reach + k - place)
                    has, may = recall(0, scratch, slot), recall(0, scratch, slot + 1)
                    full, nearly = full & has, nearly & has | full & may
                while nearly:
                    gap = first_gap + lowest_bit(nearly)
                    nearly &= nearly - 1
                    if not _deny_last_letter(grid, word, cell - place * gap, gap):
                        return False
    return True


@helper
def _gather_surroundings(grid: Grid, cell: int, reach: int, first_gap: int) -> None:
    """Fill the scratch with what `look` gives, by color and then by offset from -reach to reach."""
    for color in range(len(grid.traits)):
        middle = color * (2 * reach + 1) + reach
        keep(-1, grid.scratch, 2 * middle)
        keep(-1, grid.scratch, 2 * middle + 1)
        for ray in range(2 * reach):
            slot = middle + (ray // 2 + 1) * (1 if ray % 2 == UP else -1)
            has, may = look(0, grid, color, cell, ray, first_gap)
            keep(has, grid.scratch, 2 * slot)
            keep(may, grid.scratch, 2 * slot + 1)


@helper
def _deny_last_letter(grid: Grid, word: int, start: int, gap: int) -> bool:
    last = 0
    for k in range(1, grid.words[word, WORD_SIZE]):
        last = k if grid.domains[start + k * gap] != 1 << grid.words[word, LETTERS + k] else last
    return narrow(grid, start + last * gap, ~(1 << grid.words[word, LETTERS + last]))

import time
from collections import Counter
from contextlib import contextmanager

import pytest
from campaign_tasks import Instant, Plain, Prefixes, figures
from hypothesis import given
from hypothesis import strategies as st

from vdw.campaign import tuning
from vdw.campaign.loop import run_campaign
from vdw.campaign.pacing import Pace, Pacing, Slice, long_slice, short_slice
from vdw.campaign.totals import BestWitnesses, unite
from vdw.campaign.work import Advisor, Campaign, Outcome
from vdw.campaign.workers.batches import BatchRunner, Cluster, Joined, Left, Returned
from vdw.campaign.workers.worker import ThreadWorker, Worker, WorkerFailed, threads, untouched
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed, InputError

TASK = Prefixes(n=11)
TWO = Control(jobs=2)


@given(st.integers(4, 11), st.integers(1, 60), st.integers(1, 4), st.sampled_from([(3, 3), (3, 5), (4, 4)]))
def test_counts_equal_brute_force(n, steps, jobs, lengths):
    task = Prefixes(lengths, n, steps)
    starts = [start for start in task.starts() if task.solutions(task.starts().index(start))] or ["001"]
    report = run_campaign(Campaign(task, len(starts), starts.__getitem__, keep=None), Control(jobs=jobs))
    assert report.complete and report.finished and not report.settled
    assert list(report.witnesses) == task.solutions()
    assert report.count == len(task.solutions())


def test_a_range_is_finished_but_never_complete():
    report = run_campaign(TASK.campaign(), TWO, roots=range(2, 4))
    assert report.finished and not report.complete
    assert report.count == len(TASK.solutions(2) + TASK.solutions(3))


@pytest.mark.parametrize("roots", [range(0, 9), range(-1, 2), range(5, 3), range(0, 8, 2)])
def test_a_range_out_of_bounds_is_refused(roots):
    with pytest.raises(InputError, match="does not lie within 0:8"):
        run_campaign(TASK.campaign(), TWO, roots=roots)


def test_counts_pass_64_bits():
    assert run_campaign(Campaign(Instant(), 3, lambda _: str(2**70)), TWO).count == 3 * 2**70


def test_roots_are_made_as_needed_and_a_stop_leaves_the_rest_undone():
    stop, made = Stop(), []

    def first_state(root):
        made.append(root)
        if root == 5000:
            stop.request()
        return "1"

    report = run_campaign(Campaign(Instant(), 10**8, first_state), Control(2, stop))
    assert not report.finished and not report.complete
    assert 0 < report.count == report.done <= len(made) < 10_000


def test_a_settling_outcome_ends_the_run():
    report = run_campaign(Prefixes(first_only=True).campaign(), TWO)
    assert report.settled and report.witnesses and not report.complete


def test_progress_is_reported():
    reports = []
    run_campaign(TASK.campaign(), Control(1, report=reports.append), stage="counting")
    assert (reports[0].stage, reports[0].total) == ("counting", 8)


def test_the_last_remaining_job_runs_first():
    order = []

    class Tree(Plain):
        def run(self, job, seconds, stop):
            order.append(job.state)
            return Outcome(remaining=tuple(job.state + c for c in "ab") if len(job.state) < 2 else ())

    run_campaign(Campaign(Tree(), 1, lambda _: ""), Control(jobs=1))
    assert order == ["", "b", "bb", "ba", "a", "ab", "aa"]


def test_a_long_slice_is_cut_short_for_an_idle_worker(monkeypatch):
    monkeypatch.setattr(Pacing, "slice", lambda *_: Slice(1000.0))

    class Splitting(Plain):
        def run(self, job, seconds, stop):
            while job.state == "long" and not stop:
                time.sleep(0.01)
            return Outcome(remaining=("a", "b")) if job.state == "long" else Outcome(count=1)

    report = run_campaign(Campaign(Splitting(), 1, lambda _: "long"), Control(2, Stop(30)))
    assert report.complete and report.count == 2


@given(st.integers(1, 10**6), st.floats(0, 10**7))
def test_no_batch_is_long_enough_to_lose_a_minute(slots, age):
    assert 0 < short_slice(0.25, slots) <= long_slice(0.25, slots, age) < 55


class Failing(Worker):
    name = "board A"

    def run(self, task, job, seconds, stop):
        raise WorkerFailed("unplugged")


class Lying(Worker):
    name = "board B"

    def run(self, task, job, seconds, stop):
        return Outcome(count=1, witnesses=("0" * task.n,))


class Board(Worker):
    splits = False

    def __init__(self, hangs=False):
        self.seen, self._hangs = [], hangs

    def accepts(self, job):
        return len(job.state) == 3

    def run(self, task, job, seconds, stop):
        self.seen.append(job.state)
        while self._hangs and not stop:
            time.sleep(0.01)
        return untouched(job) if stop else Prefixes(n=task.n, steps=10**6).run(job, seconds, stop)


def test_the_jobs_of_failed_workers_go_to_others(caplog):
    workers = [Failing(), Lying(), ThreadWorker()]
    report = run_campaign(TASK.campaign(), TWO, workers=workers)
    assert figures(report) == figures(run_campaign(TASK.campaign(), TWO))
    assert "board A: unplugged" in report.failures
    assert "board B: its result failed the check" in caplog.text
    assert run_campaign(TASK.campaign(), TWO, workers=workers).failures == ()


@pytest.mark.parametrize(("worker", "error"), [(Failing, WorkerFailed), (Lying, CheckFailed)])
def test_losing_the_last_worker_is_an_error(worker, error):
    with pytest.raises(error, match=f"no worker is left .{worker.name}"):
        run_campaign(TASK.campaign(), TWO, workers=[worker()])


def test_a_bad_coloring_from_a_thread_ends_the_run():
    liar = Lying()
    liar.trusted = True
    with pytest.raises(CheckFailed, match="is not good"):
        run_campaign(TASK.campaign(), TWO, workers=[liar, ThreadWorker()])


def test_an_error_in_the_task_reaches_the_caller():
    with pytest.raises(ValueError, match="invalid literal"):
        run_campaign(Campaign(Instant(), 5, lambda _: "x"), TWO)


def test_a_board_gets_only_what_it_accepts():
    board = Board()
    report = run_campaign(TASK.campaign(), TWO, workers=[board, ThreadWorker()])
    assert report.complete and report.count == len(TASK.solutions())
    assert board.seen and set(board.seen) <= set(TASK.starts())


def test_idle_threads_take_over_from_a_slow_board(monkeypatch):
    monkeypatch.setattr(tuning, "RECALL_SECONDS", 0.05)
    report = run_campaign(TASK.campaign(), Control(stop=Stop(30)), workers=[Board(hangs=True), *threads(1)])
    assert report.complete and report.count == len(TASK.solutions())


def test_jobs_that_no_worker_takes_are_an_error():
    with pytest.raises(WorkerFailed, match=r"no worker left can take the waiting jobs \(2\)"):
        run_campaign(Campaign(TASK, 3, ["0011", "001", "01"].__getitem__), TWO, workers=[Board()])


class Echo(BatchRunner, Cluster):
    """Answers everything twice, and once more after it has left."""

    name = "echo"

    def __init__(self):
        self.batches = 0

    def capacity(self):
        return 1

    @contextmanager
    def serve(self, task, post):
        self.task, self.post = task, post
        post(Joined(self))
        yield

    def start(self, batch):
        self.batches += 1
        if self.batches == 5:
            self.post(Left(self, "gone"))
        for _ in range(2):
            self.post(Returned(batch, [self.task.run(job, 1, Stop()) for job in batch.jobs]))

    def retire(self, reason):
        pass


def test_repeated_and_late_answers_count_once():
    report = run_campaign(TASK.campaign(), TWO, workers=[Echo(), ThreadWorker()])
    assert report.failures == ("echo: gone",)
    assert figures(report) == figures(run_campaign(TASK.campaign(), TWO))


def test_an_advisor_drops_jobs_and_passes_hints_on():
    ran = Counter()

    class Learning(Plain):
        def run(self, job, seconds, stop):
            ran[job.root % 2, job.hints, seconds] += 1
            return Outcome(lessons="odd roots are empty")

    class Memory(Advisor):
        lesson = None

        def observe(self, job, outcome):
            self.lesson = outcome.lessons
            return True

        def pointless(self, job):
            return self.lesson is not None and job.root % 2 == 1

        def hints(self, job):
            return self.lesson

    assert run_campaign(Campaign(Learning(), 10, str, advisor=Memory(), seconds=7), Control(jobs=1)).complete
    assert ran == {(0, None, 7): 1, (0, "odd roots are empty", 7): 4}


@given(st.lists(st.text("01", max_size=4)), st.integers(1, 3))
def test_the_kept_witnesses_do_not_depend_on_their_order(witnesses, keep):
    longest = BestWitnesses(keep)
    for witness in witnesses:
        longest.add([witness])
    best = {witness for witness in witnesses if len(witness) == max(map(len, witnesses))}
    assert sorted(longest.kept) == sorted(best)[:keep]


@given(st.lists(st.builds(range, st.integers(0, 20), st.integers(0, 20))))
def test_united_ranges_hold_each_number_once(ranges):
    assert [number for span in unite(ranges) for number in span] == sorted(set().union(*ranges))


@pytest.mark.parametrize("pause", [0, 8 * 3600])
def test_the_pace_leaves_out_a_pause_but_not_a_wait_for_results(pause):
    pace = Pace(0.0)
    for second in range(1, 601):
        # Two cores hand in their work every 40 seconds.
        pace.observe(second + pause * (second > 300), 80.0 * (second // 40))
    assert pace.is_settled and pace.rate == pytest.approx(2, rel=0.01)

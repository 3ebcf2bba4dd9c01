"""The kernel cache: never the wrong code, and never the end of a run."""

import errno
import importlib.util
import itertools
import os
import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import pytest
from llvmlite import binding
from numba.core import caching, codegen, cpu, dispatcher, event

from vdw.jit import cache, clock, compiler, dispatcher_cache, storage


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import a small kernel anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    source = tmp_path / "doubling.py"
    source.write_text("from vdw.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n")

    def load():
        for remembering in (compiler._target, cache.warn_once):
            remembering.cache_clear()
        specification = importlib.util.spec_from_file_location("doubling", source)
        module = importlib.util.module_from_spec(specification)
        monkeypatch.setitem(sys.modules, "doubling", module)
        specification.loader.exec_module(module)
        return module.double

    yield load
    compiler._target.cache_clear()


def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_each_cpu_has_cache_files_of_its_own(load, monkeypatch):
    names = [load().__qualname__, load().__qualname__]
    for setting, value in (("CPU_NAME", "another"), ("CPU_FEATURES", "+sse2"), ("CPU_FEATURES", "+avx2")):
        monkeypatch.setattr(numba.config, setting, value)
        names.append(load().__qualname__)
    assert names[0] == names[1]
    assert len(set(names)) == 4


def test_the_clock_of_core_time_stands_still_while_compiling(load, monkeypatch):
    double, ticks = load(), itertools.count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(thread_time=lambda: next(ticks)))
    monkeypatch.setattr(clock, "_PAUSES", clock._Pauses())
    assert (clock.core_time(), double(2), clock.core_time(), next(ticks)) == (0, 4, 2, 4)


def test_a_full_disk_costs_only_the_cache(load, monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(Path, "replace", full)
    double = load()
    assert (double(2), double(0.25)) == (4, 0.5)
    assert caplog.text.count("cannot keep the compiled kernels (No space left on device)") == 1
    assert not list(tmp_path.glob("cache/*/*"))


def flipped(stored, bit):
    return (int.from_bytes(stored) ^ 1 << bit).to_bytes(len(stored))


def test_no_flipped_bit_no_cut_and_no_other_name_passes_the_checksum(tmp_path):
    path = tmp_path / "kernel"
    storage.keep([path], b"code")
    assert storage.read_verified(path) == b"code"
    stored = path.read_bytes()
    assert storage.read_verified(path.rename(tmp_path / "other")) is None
    cuts = [stored[:end] for end in range(len(stored))]
    for damaged in (*cuts, *(flipped(stored, bit) for bit in range(8 * len(stored))), stored + b"\0"):
        path.write_bytes(damaged)
        assert storage.read_verified(path) is None


DAMAGE = {
    "flipped": lambda own, other: flipped(own, 4 * len(own)),
    "cut": lambda own, other: own[:-20],
    "empty": lambda own, other: b"",
    "swapped": lambda own, other: other,
    "no checksum": lambda own, other: own[32:],
}


def damage_both(paths, damage):
    first, second = paths
    one, other = first.read_bytes(), second.read_bytes()
    first.write_bytes(damage(one, other))
    second.write_bytes(damage(other, one))


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_file_is_never_unpickled_and_is_made_again(
    load, tmp_path, monkeypatch, caplog, damage
):
    unpickled = []
    spy = SimpleNamespace(loads=lambda content: unpickled.append(content) or pickle.loads(content))
    monkeypatch.setattr(dispatcher_cache, "pickle", spy)

    def hits():
        double = load()
        assert (double(2), double(0.25)) == (4, 0.5)
        return double.stats.cache_hits.total()

    hits()
    damage_both(tmp_path.glob("cache/*/*"), DAMAGE[damage])
    assert (hits(), len(unpickled)) == (0, 0)
    assert (hits(), len(unpickled)) == (2, 2)
    assert not caplog.text


def test_an_edited_kernel_is_compiled_again(load, tmp_path):
    assert load()(2) == 4
    source = tmp_path / "doubling.py"
    source.write_text(source.read_text().replace("2 * x", "20 * x"))
    assert load()(2) == 40


STANDALONE = """
import sys
from typing import NamedTuple

import numpy as np

from vdw.jit import helper, standalone_kernel


class Pair(NamedTuple):
    table: np.ndarray
    row: int


@helper
def twice(value):
    return 2 * value


@standalone_kernel
def pick(pair, column):
    return twice(pair.table[pair.row, column])


@standalone_kernel
def fill(array, value):
    array[:] = value


table = np.arange(6).reshape(2, 3)
fill(table[0], -4)
picked = pick(Pair(table, 1), int(sys.argv[1])), pick(Pair(table.astype(np.int8), 0), True)
print(*picked, "numba" in sys.modules)
"""


@pytest.fixture
def standalone(tmp_path):
    (tmp_path / "picking.py").write_text(STANDALONE)

    def run(column=2, **settings):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **settings}
        command = [sys.executable, tmp_path / "picking.py", str(column)]
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)

    return run


def test_a_standalone_kernel_needs_numba_only_for_want_of_its_very_code(standalone, tmp_path):
    assert [standalone().stdout for _ in range(2)] == ["10 -8 True\n", "10 -8 False\n"]
    damage_both(tmp_path.rglob("*.pick.*.o"), DAMAGE["swapped"])
    assert [standalone().stdout for _ in range(2)] == ["10 -8 True\n", "10 -8 False\n"]
    assert "pick raised an exception" in standalone(3, NUMBA_BOUNDSCHECK="1").stderr


def test_a_standalone_kernel_runs_where_it_cannot_be_kept(standalone, tmp_path):
    finished = standalone(NUMBA_CACHE_DIR=str(tmp_path / "picking.py" / "cache"))
    assert finished.stdout == "10 -8 True\n"
    assert finished.stderr.count("cannot keep the compiled kernels") == 1


@pytest.fixture
def picking(tmp_path, monkeypatch):
    """Run the standalone kernels anew. Gives the names of those that were compiled."""
    source = tmp_path / "picking.py"
    source.write_text(STANDALONE)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "argv", ["picking", "2"])

    def run():
        cache.warn_once.cache_clear()
        specification = importlib.util.spec_from_file_location("picking", source)
        module = importlib.util.module_from_spec(specification)
        monkeypatch.setitem(sys.modules, "picking", module)
        with event.install_recorder("numba:compile") as recorded:
            specification.loader.exec_module(module)
            assert module.picked == (10, -8)
            assert module.pick(module.Pair(module.table, True), np.uint8(0)) == 6
        return {each.data["dispatcher"].py_func.__name__ for _, each in recorded.buffer} & {"pick", "fill"}

    return run


def gone(*_):
    raise AttributeError("renamed in this release")


def hide_from_vdw(monkeypatch, owner, name):
    """As if it were renamed: its own library still finds it."""
    original = getattr(owner, name)

    def guarded(*arguments):
        is_vdw = sys._getframe(1).f_globals["__name__"].startswith("vdw.")
        return (gone if is_vdw else original)(*arguments)

    monkeypatch.setattr(owner, name, guarded)


STANDALONE_BREAKS = {
    "object code": lambda patch: hide_from_vdw(patch, codegen.CPUCodeLibrary, "_get_compiled_object"),
    "array layout": lambda patch: patch.setattr(compiler, "_ARRAY_FIELDS", ("data", "shape")),
    "convention": lambda patch: patch.setattr(binding.ValueRef, "arguments", property(lambda _: iter(()))),
    "linker": lambda patch: hide_from_vdw(patch, binding.ExecutionEngine, "add_object_file"),
}


@pytest.mark.parametrize("change", STANDALONE_BREAKS)
def test_without_its_object_code_a_kernel_runs_through_numba_and_stays_cached(
    picking, monkeypatch, tmp_path, change
):
    STANDALONE_BREAKS[change](monkeypatch)
    assert [picking(), picking()] == [{"pick", "fill"}, set()]
    kept = list(tmp_path.rglob("*.nbc"))
    assert len(kept) == 3 and all(map(storage.read_verified, kept))
    assert not list(tmp_path.rglob("*.nbi"))


def test_object_code_is_tried_again_with_another_numba(picking, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        STANDALONE_BREAKS["array layout"](patch)
        patch.setattr(compiler, "NO_OBJECT_CODE", b"\n99.0")
        picking()
    assert picking() == {"pick", "fill"}
    assert [storage.read_verified(path)[:2] for path in tmp_path.rglob("*.o")] == [b"_Z"] * 3


def test_options_that_numba_has_dropped_are_left_out(picking, monkeypatch):
    monkeypatch.delattr(cpu, "CPUTargetOptions")
    assert compiler._options(_nrt=False) == {"error_model": "numpy"}
    assert [picking(), picking()] == [{"pick", "fill"}, set()]


def test_kernels_are_compiled_without_numbas_lock():
    script = """if True:
        import sys, numba
        lock, sys.modules["numba.core.compiler_lock"] = sys.modules["numba.core.compiler_lock"], None
        from vdw.jit import compiler, kernel
        sys.modules["numba.core.compiler_lock"] = lock
        print(compiler.global_compiler_lock is lock.global_compiler_lock, kernel(lambda x: 2 * x)(2))
    """
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False 4\n"
    )


def test_this_numba_knows_every_option():
    shortcuts = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    assert compiler._options(**shortcuts).items() > shortcuts.items()


CACHE_BREAKS = {
    "module": lambda patch: patch.setitem(sys.modules, "vdw.jit.dispatcher_cache", None),
    "format": lambda patch: patch.delattr(caching, "CompileResultCacheImpl"),
    "place": lambda patch: patch.setattr(dispatcher, "NullCache", lambda: OTHER_CACHE),
    "saving": lambda patch: patch.setattr(caching.CompileResultCacheImpl, "reduce", gone),
    "loading": lambda patch: patch.setattr(caching.CompileResultCacheImpl, "rebuild", gone),
}
OTHER_CACHE = SimpleNamespace(load_overload=lambda *_: None, save_overload=lambda *_: None, cache_path=None)


@pytest.mark.parametrize("change", CACHE_BREAKS)
def test_a_changed_cache_costs_a_warning_and_is_never_replaced_by_an_unchecked_one(
    load, monkeypatch, tmp_path, caplog, change
):
    CACHE_BREAKS[change](monkeypatch)
    assert load()(2) == 4
    caplog.clear()
    double = load()
    assert (double(2), double(0.25), double.stats.cache_hits.total()) == (4, 0.5, 0)
    assert caplog.text.count(f"cannot keep the kernels that numba {numba.__version__} compiles") == 1
    assert all(map(storage.read_verified, tmp_path.glob("cache/*/*")))


def test_a_small_number_is_found_without_numba():
    script = "import sys, vdw; print(vdw.number(vdw.Problem((3, 5))).value, 'numba' in sys.modules)"
    runs = (subprocess.run([sys.executable, "-c", script], capture_output=True, text=True) for _ in range(2))
    assert [run.stdout for run in runs][1] == "22 False\n"


def test_an_edit_to_what_a_kernel_imports_changes_its_name(tmp_path, monkeypatch):
    package = tmp_path / "vdw" / "inner"
    package.mkdir(parents=True)
    (package / "kernel.py").write_text("from vdw.inner import (\n    step2,\n)\n")
    (package / "step2.py").write_text("from vdw.inner.sizes import SIZE\n")
    monkeypatch.setattr(cache, "_ROOT", tmp_path)
    monkeypatch.setattr(cache, "_read", cache._read.__wrapped__)
    names = set()
    for edited in ("sizes.py", "__init__.py", "unused.py"):
        (package / edited).write_text("SIZE = 1\n")
        names.add(cache.fingerprint.__wrapped__("vdw.inner.kernel", ""))
    assert len(names) == 2

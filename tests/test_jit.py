"""The kernel cache: never the wrong code, and never the end of a run."""

import errno
import importlib.util
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from vdw import jit


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import a small kernel anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    source = tmp_path / "doubling.py"
    source.write_text("from vdw.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n")

    def load():
        for remembering in (jit._target, jit._fingerprint, jit._warn_once):
            remembering.cache_clear()
        specification = importlib.util.spec_from_file_location("doubling", source)
        module = importlib.util.module_from_spec(specification)
        monkeypatch.setitem(sys.modules, "doubling", module)
        specification.loader.exec_module(module)
        return module.double

    yield load
    jit._target.cache_clear()
    jit._fingerprint.cache_clear()


def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_each_cpu_has_cache_files_of_its_own(load, monkeypatch):
    names = [load().__qualname__, load().__qualname__]
    for setting, value in (("CPU_NAME", "another"), ("CPU_FEATURES", "+sse2"), ("CPU_FEATURES", "+avx2")):
        monkeypatch.setattr(numba.config, setting, value)
        names.append(load().__qualname__)
    assert names[0] == names[1]
    assert len(set(names)) == 4


def test_a_full_disk_costs_only_the_cache(load, monkeypatch, caplog):
    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    double = load()
    assert (double(2), double(0.25)) == (4, 0.5)
    assert caplog.text.count("cannot keep the compiled kernels (No space left on device)") == 1


def test_an_index_saved_without_its_code_runs_no_other_code(load, monkeypatch, tmp_path):
    assert load()(2) == 4
    next(tmp_path.rglob("*.nbi")).unlink()
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", full)
        assert load()(0.25) == 0.5
    assert load()(0.25) == 0.5


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_cut_cache_file_is_made_again(load, tmp_path, pattern):
    load()(2)
    cut = next(tmp_path.rglob(pattern))
    cut.write_bytes(cut.read_bytes()[:20])
    assert load()(2) == 4
    again = load()
    assert again(2) == 4 and again.stats.cache_hits

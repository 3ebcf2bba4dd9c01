import os

import pytest


@pytest.fixture(scope="module", autouse=True)
def tools_and_cache(tmp_path_factory, need_tool):
    """One fresh build cache for the whole run, shared by the workers of pytest-xdist."""
    need_tool("ghdl")
    need_tool("verilator")
    base = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(
            "VDW_CACHE", str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")
        )
        yield

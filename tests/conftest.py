from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files, which are not part of this project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the public benchmark files are not in ../shared/data")
    return SHARED_DATA

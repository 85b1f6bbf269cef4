"""For the tests and the doctests alike."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        if "GROUPSEARCH_CACHE" not in os.environ:
            patch.setenv("GROUPSEARCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def only_when_asked():
    """A tool that happens to be installed must not slow the ordinary run. Once asked, a missing one fails."""
    if not os.environ.get("CATALOG_REQUIRE_TOOLS"):
        pytest.skip("needs other programs: run `bash .ci/tools`")

import pytest
from harness import Postgres, Site

DATABASES = ("sqlite", "postgresql")


@pytest.fixture(scope="session")
def postgres():
    cluster = Postgres()
    yield cluster
    cluster.close()


def _site(request, folder):
    return Site(folder, request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else "")


@pytest.fixture(scope="session", params=DATABASES)
def site(request, tmp_path_factory):
    """A running installation that tests share, each with studies of its own."""
    site = _site(request, tmp_path_factory.mktemp("site"))
    try:
        yield site.open(FMEA_MAX_UPLOAD_MB="2")
    finally:
        site.close()


@pytest.fixture(params=DATABASES)
def own_site(request, tmp_path):
    """An installation, not yet started, that a test may stop or spoil."""
    site = _site(request, tmp_path)
    yield site
    site.close()

import hashlib
import os
import shutil
import tempfile
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


def pytest_configure(config):
    """Keeps tests off the user's own database and cache.

    A hook, since a fixture would not reach the doctests. Parallel workers and subprocesses inherit it.
    """
    if hasattr(config, "workerinput"):
        return
    home = Path(tempfile.mkdtemp(prefix="sonicdb-tests-"))
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    environment = pytest.MonkeyPatch()
    config.add_cleanup(environment.undo)
    environment.delenv("SONICDB_DB", raising=False)
    for name, folder in {"SONICDB_CACHE": "cache", "XDG_DATA_HOME": "data", "XDG_CACHE_HOME": "xdg"}.items():
        (home / folder).mkdir()
        environment.setenv(name, str(home / folder))
    if hasattr(config, "cache"):
        # The compound indexes take seconds to build, so they are kept for as long as their code is the same.
        code = b"".join(file.read_bytes() for file in sorted(ROOT.glob("sonicdb/compounds/*.py")))
        kept = config.cache.mkdir(f"compounds-{hashlib.sha256(code).hexdigest()[:12]}")
        _copy_indexes(kept, home / "cache")
        config.add_cleanup(lambda: _copy_indexes(home / "cache", kept))


def _copy_indexes(source, target):
    for index in source.glob("*-chemicals-*.sqlite"):
        if not (target / index.name).exists():
            Path(shutil.copy(index, target / uuid.uuid4().hex)).replace(target / index.name)


@pytest.fixture(scope="session")
def shared():
    """The folder of real papers, tables and ThermoML files that lies beside some checkouts."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the real data files are not beside this checkout")
    return folder


@pytest.fixture
def new_database():
    """A function that makes an empty PostgreSQL database, dropped after the test, and returns its URL."""
    url = os.environ.get("SONICDB_TEST_POSTGRES")
    if not url:
        pytest.skip("set SONICDB_TEST_POSTGRES to the URL of a PostgreSQL server to test on it")
    import psycopg

    names = []
    with psycopg.connect(url, autocommit=True) as server:

        def create():
            names.append(f"sonicdb_test_{uuid.uuid4().hex[:12]}")
            server.execute(f"CREATE DATABASE {names[-1]}")
            return urlsplit(url)._replace(path=f"/{names[-1]}").geturl()

        yield create
        for name in names:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def new_store(request, tmp_path):
    """The path or URL of a store that has not been created yet, on each engine."""
    if request.param == "sqlite":
        return str(tmp_path / "store.db")
    return request.getfixturevalue("new_database")()


@pytest.fixture(scope="session")
def bundled(tmp_path_factory):
    """The bundled papers, with their analytics built. Tests share it, and only read it."""
    import sonicdb

    with sonicdb.init(tmp_path_factory.mktemp("bundled") / "store.db") as database:
        database.refresh()
        yield database


def copy_of(database, folder):
    """Opens a copy of a database and its analytics."""
    import sonicdb

    shutil.copytree(database.location.path.parent, folder / "database")
    return sonicdb.open(folder / "database" / "store.db")


@pytest.fixture
def db(bundled, tmp_path):
    """A copy of the bundled papers for one test to change."""
    with copy_of(bundled, tmp_path) as database:
        yield database

import pytest

from jobs.instances import cache, load
from jobs.instances.source import File


@pytest.fixture(autouse=True)
def matrices(tmp_path, monkeypatch):
    """An empty matrix cache for each test. Compiled code stays where it is."""
    monkeypatch.setattr(cache, "cache_home", lambda: tmp_path / "cache")
    return tmp_path / "cache" / "matrices"


@pytest.fixture
def read(tmp_path):
    """Load an instance from the content of its files: text, bytes, or a function that writes to a path."""

    def write(name, content):
        path = tmp_path / name
        if callable(content):
            content(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(content, name="input.csv", **options):
        for option in {"sites", "site_distances"} & options.keys():
            options[option] = write(f"{option}.csv", options[option])
        return load(File(write(name, content), **options))

    return read

import pytest

from tests.extracts import town
from vrpstudio.travel.roads import embedded


@pytest.fixture(scope="session")
def map_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("a cache")


@pytest.fixture
def private_cache(map_cache, monkeypatch):
    """Maps are cached apart from the user's, in a folder with a space in its name."""
    monkeypatch.setattr("vrpstudio.system.cache.cache_root", lambda: map_cache)
    return map_cache


@pytest.fixture(params=["street graph", "OSRM"])
def engine(request, monkeypatch, private_cache):
    if request.param != "OSRM":
        monkeypatch.setattr(embedded, "is_installed", lambda: False)
    elif not embedded.is_installed():
        pytest.skip("osrm-bindings needs Python 3.12")
    return request.param


@pytest.fixture(scope="session")
def town_file(tmp_path_factory):
    return town().write(tmp_path_factory.mktemp("my maps") / "tówn.osm.pbf")

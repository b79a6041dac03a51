"""A quick and repeatable run of the fuzz targets. `python -m tests.fuzz` is the long one."""

import random
from contextlib import suppress

import pytest

from tests.fuzz.seeds import spoilt
from tests.fuzz.targets import GROUPS
from vrpstudio.model import InputError

PARSERS = {name: parser for group in GROUPS.values() for name, parser in group.items()}
ROUNDS = 12  # for each seed


@pytest.mark.parametrize("name", PARSERS)
def test_a_sound_input_is_read_and_a_spoilt_one_is_read_or_refused(name, tmp_path, request):
    if name == "paste":
        if not request.config.pluginmanager.has_plugin("pytestqt.plugin"):
            pytest.skip("Qt cannot load")
        request.getfixturevalue("qapp")
    (parse, seeds), chance = PARSERS[name], random.Random(name)
    for seed in seeds:
        parse(seed, tmp_path)
        for _ in range(ROUNDS):
            with suppress(InputError):
                parse(spoilt(seed, chance), tmp_path)

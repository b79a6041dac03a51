from hypothesis import given, settings
from hypothesis import strategies as st

from vrpstudio.formats.text.cells import from_text
from vrpstudio.gui.tables.blocks import block_of, copied
from vrpstudio.gui.tables.columns import NUMBER, TEXT, attribute
from vrpstudio.model import Stop

ID, NAME = attribute("id", "ID", TEXT), attribute("name", "Name", TEXT)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("a\"'\t\n=-@ é"), min_size=1))
def test_any_text_survives_a_copy_and_a_paste(names):
    block = block_of(copied([Stop("1", name=name) for name in names], [NAME, ID]))
    assert [from_text(name) for name, _ in block] == names


@settings(derandomize=True, deadline=None)
@given(st.floats(-1e12, 1e12))
def test_any_number_survives_a_copy_and_a_paste(value):
    assert NUMBER.parse(NUMBER.exact(value)) == value


def test_quotes_that_a_spreadsheet_left_bare_are_text():
    assert block_of('"Big" Shop\t5" pipe\n"open\t\n') == [['"Big" Shop', '5" pipe'], ['"open', ""]]

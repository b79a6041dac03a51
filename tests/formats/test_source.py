import gzip
import random

import pytest

from vrpstudio.formats import read_problem
from vrpstudio.formats.limits import MOST_BYTES
from vrpstudio.model import InputError


def table(*names):
    return "name,x,y\n" + "".join(f"{name},{at},0\n" for at, name in enumerate(names))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_without_remark(read, encoding):
    problem = read(table("Café", "東京").encode(encoding))
    assert [stop.name for stop in problem.stops] == ["Café", "東京"]
    assert problem.warnings == ()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Café"]),
        ("cp1252", ["Bäckerei Müller", "L’Étoile", "São João"]),
        ("mac_roman", ["Dépôt Süd", "Crème Café", "Bäckerei Müller"]),
        ("cp850", ["Dépôt Süd", "Crème Café", "Bäckerei Müller"]),
        ("cp1250", ["Łódź", "Białystok", "Gdańsk", "Bielsko-Biała", "Świnoujście"]),
        ("cp1251", ["Пекарня на углу", "Аптека здоровье", "Магазин продукты", "Столовая"]),
        ("gbk", ["中心仓库", "人民医院", "第一中学", "新华书店"]),
        ("gbk", ["张三", "李四", "王五"]),
        ("cp949", ["서울 빵집", "부산 약국", "대구 마트"]),
        ("big5", ["台北麵包店", "高雄藥局", "台中超級市場"]),
        ("cp932", ["東京のパン屋さん", "さくら薬局", "みどりスーパー"]),
    ],
)
def test_a_code_page_is_guessed_and_said_to_be(read, encoding, names):
    problem = read(table(*names).encode(encoding))
    assert [stop.name for stop in problem.stops] == names
    assert "encoding was guessed" in problem.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "s.csv is empty"),
        (b"\xef\xbb\xbf \r\n", "s.csv is empty"),
        (b",,\n,,\n", "every row is empty"),
        (random.Random(1).randbytes(3000), "not a text file"),
        (bytes(100), "not a text file"),
        (b"PK\x03\x04abc", "workbook"),
        (gzip.compress(b"id,x,y"), "compressed"),
        (table("Crème Café").encode() + b"\xe9,1,1", "not valid UTF-8"),
        (table("A").encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_refused_with_its_cause(refusal, content, cause):
    assert cause in refusal(content)


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    for name, cause in (("nowhere.csv", "does not exist"), (".", "folder"), ("huge.csv", "limit")):
        with pytest.raises(InputError, match=cause):
            read_problem(tmp_path / name)

import pickle
from dataclasses import replace
from string import Formatter

import pytest

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.outdated import without_outdated_warnings
from vrpstudio.formats.project import Project, read_project, write_project
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError, Vehicle
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic

every_topic = pytest.mark.parametrize("topic", Topic, ids=lambda topic: topic.name)
with_and_without_a_file = pytest.mark.parametrize("file", ["", "vans.csv"])


def notice_of(topic, file):
    names = filter(None, (name for _, name, _, _ in Formatter().parse(topic.flagged)))
    return Notice(topic, True, file, **{name: f"Café {name} (7)" for name in names})


def facts(notice):
    return str(notice), notice.topic, notice.file, notice.figures


@every_topic
@with_and_without_a_file
def test_a_notice_survives_pickling(topic, file):
    notice = notice_of(topic, file)
    copy = pickle.loads(pickle.dumps(notice))
    assert (facts(copy), copy.doubt) == (facts(notice), True)


@every_topic
@with_and_without_a_file
def test_a_notice_is_known_again_by_its_words(topic, file):
    notice = notice_of(topic, file)
    parsed = Notice.parsed(str(notice))
    assert (str(parsed), parsed.topic) == (str(notice), topic)
    assert facts(parsed) == facts(notice)


def test_a_reopened_project_withdraws_a_notice_once_a_capacity_is_given(tmp_path):
    stops, project = tmp_path / "stops.csv", tmp_path / "day.vrpstudio"
    stops.write_text("id,kind,x,y,demand\nD,depot,0,0,\nA,stop,1,1,5\n")
    write_project(Project(read_problem(stops)), project)
    reopened = read_project(project).problem
    assert reopened.warnings == ("No capacity is given, so a vehicle carries any amount.",)
    assert without_outdated_warnings(reopened) is reopened
    limited = replace(reopened, fleet=(Vehicle(capacity=(10,)),))
    assert without_outdated_warnings(limited).warnings == ()
    assert read_problem(project, ReadOptions(capacity=(10,))).warnings == ()


def test_an_error_keeps_its_advice_under_a_file_s_name_and_through_pickling():
    advice = Advice(Remedy.NAME_COLUMN, field="length")
    error = Source("m.csv", "").named(InputError("head it so", advice, "."))
    copy = pickle.loads(pickle.dumps(error))
    assert str(copy) == "m.csv: head it so, or name it with --column length=HEADER."
    assert copy.plain == "m.csv: head it so, or say which column it is."
    assert (copy.advice.remedy, copy.advice.figures) == (advice.remedy, advice.figures)

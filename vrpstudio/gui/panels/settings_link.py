"""Keeps the search's boxes and the document's settings in step, for a project to save."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QCheckBox

from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.algorithm import AlgorithmPanel
from vrpstudio.gui.panels.parameter_form import Box
from vrpstudio.solving import ALGORITHMS, Settings


class SettingsLink(QObject):
    """Only a box that the user changes is read back, so 16 threads outlast a day on 2 cores."""

    refused = Signal(str)
    """Why a project's settings were not taken up."""

    def __init__(self, document: Document, panel: AlgorithmPanel) -> None:
        super().__init__(panel)
        self._document, self._panel, self._showing = document, panel, False
        panel.algorithm.currentTextChanged.connect(partial(self._take, ("algorithm", "params")))
        boxes: list[tuple[str, Box]] = [
            ("time", panel.time),
            ("seed", panel.seed),
            ("threads", panel.threads),
            *(("params", box) for form in panel.forms.values() for box in form.boxes.values()),
        ]
        for name, box in boxes:
            changed = box.toggled if isinstance(box, QCheckBox) else box.valueChanged
            changed.connect(partial(self._take, (name,)))
        document.opened.connect(self._await_problem)
        document.problem_changed.connect(self._follow_document)

    def _values(self) -> dict[str, Any]:
        """Unlike the panel's own `settings`, this leaves a number that is being typed alone."""
        panel = self._panel
        return {
            "algorithm": panel.algorithm.currentText(),
            "params": panel.forms[panel.algorithm.currentText()].changed(),
            "time": panel.time.value(),
            "seed": panel.seed.value(),
            "threads": panel.threads.value() or None,
        }

    def _take(self, names: tuple[str, ...], *_: object) -> None:
        if not self._showing:
            values = self._values()
            self._document.change_settings({name: values[name] for name in names})

    @Slot()
    def _await_problem(self) -> None:
        """The panel must first list the methods that fit it, which is no choice of the user's."""
        self._showing = True

    @Slot()
    def _follow_document(self) -> None:
        if not self._showing:
            return
        try:
            if saved := self._document.settings:
                self._show(Settings(**{key: saved[key] for key in self._values() if key in saved}))
            else:
                self._document.change_settings(self._values())
        except (ValueError, TypeError, AttributeError) as error:
            self.refused.emit(f"The project's search settings are not used. {error}")
        finally:
            self._showing = False

    def _show(self, settings: Settings) -> None:
        panel = self._panel
        panel.algorithm.setCurrentText(settings.algorithm)
        _put(panel.time, settings.time)
        _put(panel.seed, settings.seed)
        _put(panel.threads, settings.threads or 0)
        chosen = ALGORITHMS[settings.algorithm].configured(settings.params)
        for name, box in panel.forms[settings.algorithm].boxes.items():
            _put(box, getattr(chosen, name))


def _put(box: Box, value: Any) -> None:
    if isinstance(box, QCheckBox):
        box.setChecked(value)
    else:
        value = min(value, box.maximum())  # a seed may be past what Qt's integers hold
        box.setValue(value)

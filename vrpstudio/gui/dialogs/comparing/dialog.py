"""The Compare window. It is modal, so the problem cannot change under it."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Signal, Slot
from PySide6.QtWidgets import QDialog, QMenu, QProgressBar, QWidget

from vrpstudio.formats.atomic import is_among, write_whole
from vrpstudio.formats.plans.references import reference_in
from vrpstudio.formats.reports.study_table import write_table
from vrpstudio.gui.dialogs.comparing.curves import Curves
from vrpstudio.gui.dialogs.comparing.form import StudyForm
from vrpstudio.gui.dialogs.comparing.notes import haste_line, significance, table_notes
from vrpstudio.gui.dialogs.comparing.plan_view import PlanView
from vrpstudio.gui.dialogs.comparing.study import Study
from vrpstudio.gui.dialogs.comparing.table import StandingsTable
from vrpstudio.gui.document import Document
from vrpstudio.gui.printing.plots import Series
from vrpstudio.gui.printing.study_plots import gap_plot
from vrpstudio.gui.tasks.questions import ask_file_to_open, ask_file_to_write
from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.widgets.controls import Gap, Stretch, action, hbox, push_button, vbox
from vrpstudio.gui.widgets.labels import Label, sentence, value_name
from vrpstudio.gui.widgets.number_box import commit_numbers
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen, room_for
from vrpstudio.model import InputError, Problem, evaluate
from vrpstudio.model.roster import unnumbered
from vrpstudio.model.words import amount, counted, listed
from vrpstudio.solving import Replan, Settings, has_fixed_assignments
from vrpstudio.solving.studies.standings import HEADERS, Standing, cells, standings
from vrpstudio.solving.studies.summary import Results

BAR_STEPS = 1000
SIDE_SHARE = 0.36  # of a narrow screen
FIRST_SIZE, SIDE_WIDTH = (1340, 700), 400
TABLES = {".csv": "CSV table", ".md": "Markdown table", ".tex": "LaTeX table"}
PLOTS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
Writer = Callable[[Path], Awaitable[None]]


class CompareDialog(QDialog):
    polish_wanted = Signal()
    """Of the plan that has just been adopted."""

    def __init__(
        self,
        document: Document,
        solver: SolveFlow,
        settings_of: Callable[[str], Settings],
        parent: QWidget,
    ) -> None:
        """`settings_of` gives a method's parameters, threads and first seed."""
        super().__init__(parent)
        self._document, self._tasks = document, solver.tasks
        self._problem: Problem | None = None
        self._tested: tuple[Standing, ...] = ()
        self._inputs: list[Path] = []
        self._limit, self._complaint = 0.0, ""
        self._reference: float | None = None
        self.study = Study(solver, self)
        self.choices, self.table = StudyForm(settings_of, solver.tasks), StandingsTable()
        self.curves, self.map = Curves(), PlanView()
        self.status, self.notice, self.yardstick = Label(), Label(wrap=True), Label()
        self.about, self.haste, self.test = Label(wrap=True), Label(wrap=True), Label(wrap=True)
        self.saved = Label()
        self.bar = QProgressBar(maximum=BAR_STEPS, textVisible=False)
        self.run_button = push_button("Run", self._run_or_stop, primary=True)
        self.load_button = push_button("Load a reference…", self._ask_for_reference)
        self.export_button = push_button("Export")
        self.export_button.setMenu(self._export_menu())
        self.polish_button = push_button("Use and polish", self._polish)
        self.use_button = push_button("Use this plan", self._use)
        self._lay_out()
        self.study.changed.connect(self._show_results)
        self.study.progressed.connect(self._show_progress)
        self.choices.changed.connect(self._show_progress)
        self.choices.refused.connect(self._complain)
        self.table.picked.connect(self._show_chosen)
        self.table.doubleClicked.connect(self._use)
        self.finished.connect(self.study.stop)
        solver.closing.connect(self.hide)

    def open_on(self, problem: Problem, algorithm: str) -> None:
        """The last comparison is still on show if the problem has not changed since."""
        if problem is not self._problem:
            self._problem, self._reference, self._complaint = problem, None, ""
            self.yardstick.say("Gaps are to the best run.", "muted")
            self.choices.offer(problem, algorithm)
            self.study.clear()
        self.choices.refresh()
        self._show_chosen()
        self.open()

    def reject(self) -> None:
        """Esc stops a comparison, as it does a solve, before it closes anything."""
        if self.study.running:
            self.study.stop()
        else:
            super().reject()

    def closeEvent(self, event: QEvent) -> None:
        self.done(QDialog.DialogCode.Rejected)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "use_button" in vars(self):
            self._show_results()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        self.setWindowTitle("Compare methods")
        self.bar.setFixedHeight(6)
        side = min(SIDE_WIDTH, round(room_for(self).width() * SIDE_SHARE))
        for widget in self.choices, self.bar, self.status:
            widget.setFixedWidth(side)
        self.run_button.setMaximumWidth(side)
        left = vbox((self.choices, 1), self.bar, self.status)
        pictures = hbox((self.curves, 1), (self.map, 1))
        buttons = self.polish_button, self.use_button, push_button("Close", self.close)
        files = self.load_button, self.export_button
        foot = hbox((self.run_button, 99), Gap(6), *files, Stretch(1), *buttons)
        notes = hbox((self.yardstick, 1), self.saved), self.haste, self.test, self.notice
        results = Scrolling(vbox((self.table, 4), *notes, (pictures, 5), self.about))
        vbox((hbox(left, Gap(6), (results, 1)), 1), foot, on=self)
        fit_to_screen(self, *FIRST_SIZE)

    def _export_menu(self) -> QMenu:
        menu = QMenu(self)
        for text, name, formats, write in (
            ("The &table (CSV, Markdown, LaTeX)…", "comparison.csv", TABLES, self._write_table),
            ("The &plot as shown (PNG, SVG, PDF)…", "progress.png", PLOTS, self._write_curves),
            ("A plot of the &gaps of all runs…", "gaps.png", PLOTS, self._write_gaps),
        ):
            menu.addAction(action(menu, text, partial(self._export, name, formats, write)))
        return menu

    def _run_or_stop(self) -> None:
        if self.study.running:
            self.study.stop()
        elif self._problem and commit_numbers(self.choices):
            self._complaint = ""
            try:
                self.study.start(self._problem, self.choices.chosen(), self.choices.seeds.value())
            except InputError as error:
                self._complain(error.plain)
            else:
                self._limit = self.choices.time.value()
                self.curves.show_all()

    @Slot(str)
    def _complain(self, text: str) -> None:
        self._complaint = text
        self._show_results()

    @Slot()
    def _show_results(self) -> None:
        if self._problem is None:
            return
        study = self.study
        ranked = standings(
            (run for run, _ in study.results), self._problem.objective, self._reference
        )
        self.table.fill(ranked, study.labels)
        self.export_button.setEnabled(bool(ranked) and not study.running)
        self.saved.say_or_hide("", "good")
        self.choices.setEnabled(not study.running)
        self.run_button.setText("Stop" if study.running else "Run")
        failures = (sentence(f"'{name}' failed: {why}") for name, why in study.failures.items())
        self.notice.say_or_hide(" ".join([self._complaint, *failures]).strip(), "danger")
        self._show_chosen()

    @Slot()
    def _show_chosen(self) -> None:
        about, plan = "", None
        if chosen := self.table.chosen:
            best = chosen.trials[0]
            plan = self.study.plan_of(best)
            about = f"On the map: {best.label}, seed {best.seed}, "
            about += f"with {counted(best.routes, 'route')}. {best.remark} "
            about += chosen.shortfall and f"Not counted: {chosen.shortfall}."
        if (mine := self._document.week) and has_fixed_assignments(mine.itineraries, Replan.FREE):
            about += " These plans start from nothing, and do not keep your locks."
        self.about.say(" ".join(about.split()), "muted")
        self.haste.say_or_hide(haste_line(self.table.standings, chosen), "warning")
        self._show_test()
        self.map.show_plan(plan)
        for button in self.use_button, self.polish_button:
            button.setEnabled(plan is not None)
        self._show_progress()

    def _show_test(self) -> None:
        """Not during the runs, from which importing the statistics would take time."""
        pair = () if self.study.running else self.table.pair
        if pair != self._tested or not pair:
            self._tested = pair
            self.test.say_or_hide("Testing the difference…" if pair else "", "muted")
            if pair:
                self._tasks.start(self._test(pair), "testing a difference")

    async def _test(self, pair: tuple[Standing, ...]) -> None:
        text = await self._tasks.off_thread(significance, *pair)
        if pair is self._tested:
            self.test.say(text, "text")

    @Slot()
    def _show_progress(self) -> None:
        study, chosen = self.study, self.table.chosen
        resting = f"{study.doing} {self.choices.estimate}".lstrip()
        self.status.say(study.doing if study.running else resting, "muted")
        self.bar.setMaximum(0 if study.preparing else BAR_STEPS)  # with 0 it moves to and fro
        self.bar.setValue(round(study.share * BAR_STEPS))
        self.run_button.setEnabled(study.running or bool(self.choices.names))
        runs = [(each.label, each.trials[0].curve) for each in self.table.standings]
        runs += [(study.live.method.label, tuple(study.live.curve))] if study.live else []
        self.curves.draw(
            value_name(self._problem) if self._problem else "",
            [(Series(label, study.labels.index(label)), curve) for label, curve in runs],
            self._limit,
            chosen.label if chosen else None,
            self._reference,
        )

    def _use(self) -> None:
        if (plan := self.map.plan) and (chosen := self.table.chosen):
            routes = self._document.roster.numbered(unnumbered(plan.itineraries))
            plan = replace(
                evaluate(plan.problem, routes),
                seconds=plan.seconds,
                remark=plan.remark,
                search=plan.search,
            )
            self._document.adopt(plan, f"use the plan of {chosen.label}")
            self.accept()

    def _polish(self) -> None:
        self._use()
        self.polish_wanted.emit()

    @property
    def _name(self) -> str:
        return (self._problem.name if self._problem else "") or "Untitled"

    @property
    def _file(self) -> Path:
        return self._document.path or Path(self._name)

    def _export(self, name: str, formats: Mapping[str, str], write: Writer) -> None:
        self._tasks.start(self._ask_and_write(name, formats, write), "exporting a comparison")

    async def _ask_and_write(self, name: str, formats: Mapping[str, str], write: Writer) -> None:
        suggestion = self._file.parent / f"{self._file.stem}-{name}"
        if not (path := await ask_file_to_write(self, "Export", suggestion, formats)):
            return
        try:
            if path.suffix.lower() not in formats:
                endings = listed(list(formats), "or")
                raise InputError(f"{path.name} cannot be written: end its name in {endings}.")
            if is_among(path, [self._file, *self._inputs]):
                raise InputError(f"{path.name} was read for this comparison: choose another name.")
            await write(path)
        except InputError as error:
            self._complain(error.plain)
        else:
            self._complain("")
            self.saved.say_or_hide(f"Saved {path.name}.", "good")

    async def _write_table(self, path: Path) -> None:
        ranked, study, pair = self.table.standings, self.study, self.table.pair
        notes = table_notes(self._name, ranked, study.methods, study.failures)
        notes.insert(1, self.yardstick.text())
        if pair:
            notes.append(await self._tasks.off_thread(partial(significance, advise=False), *pair))
        await self._tasks.off_thread(write_table, path, HEADERS, map(cells, ranked), notes)

    async def _write_curves(self, path: Path) -> None:
        data = self.curves.exported(path.suffix.lower(), self._name)
        await self._tasks.off_thread(write_whole, path, data)

    async def _write_gaps(self, path: Path) -> None:
        study = [Results(self._name, self.table.standings)]
        data = gap_plot(study, path.suffix.lower(), self.study.labels)
        await self._tasks.off_thread(write_whole, path, data)

    def _ask_for_reference(self) -> None:
        if self._problem:
            self._tasks.start(self._load_reference(self._problem), "loading a reference")

    async def _load_reference(self, problem: Problem) -> None:
        file = self._file
        title = "Load a known plan, or a table of best values"
        if path := await ask_file_to_open(self, title, file.parent):
            try:
                value = await self._tasks.off_thread(reference_in, path, problem, file)
            except InputError as error:
                self._complaint = error.plain
            else:
                self._reference, self._complaint = value, ""
                self._inputs.append(path)
                self.yardstick.say(f"Gaps are to {amount(value)}, from {path.name}.", "muted")
            self._show_results()

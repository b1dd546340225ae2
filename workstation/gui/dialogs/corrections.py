"""Corrects the delay and the gain of each lead."""

from PySide6.QtWidgets import QGridLayout, QWidget

from workstation.analysis.measurement.corrections import for_each_lead
from workstation.gui.dialogs.form import Form, number_field
from workstation.gui.session.session import Session
from workstation.gui.style.controls import check_box, text_label
from workstation.language import Text, tr
from workstation.study import edits

# The limits are judgements: wide enough for a faulty export, yet they stop a wild typing error.
_LONGEST_DELAY_MS = 500
_GAIN_LIMITS = (0.01, 100)
_NOTE = Text(
    "A late lead is moved earlier by its delay. The gain multiplies a lead's samples, and gives a "
    "scale to one that has none. The file is not changed, and the report discloses both."
)


class _Corrections:
    def __init__(self, session: Session) -> None:
        self._session = session
        held = for_each_lead(session.recording.signal, session.review.corrections)
        limit = _LONGEST_DELAY_MS
        self._delays = [number_field(c.delay_ms, -limit, limit, 1, "ms", 1) for c in held]
        self._ticks = [check_box(Text("Gain ×"), c.gain is not None) for c in held]
        self._gains = [number_field(c.gain or 1, *_GAIN_LIMITS, 0.01, "", 3) for c in held]
        for tick, gain in zip(self._ticks, self._gains, strict=True):
            gain.setEnabled(tick.isChecked())
            tick.toggled.connect(gain.setEnabled)
        # As rounded by the fields, so that saving an untouched form changes nothing.
        self._first_delays, self._first_gains = self._entered_delays(), self._entered_gains()

    def grid(self) -> QGridLayout:
        grid, pulses = QGridLayout(), {c.lead: c for c in self._session.findings.calibration}
        grid.setHorizontalSpacing(14)
        for place, heading in (
            (0, Text("Lead")),
            (1, Text("Late by")),
            (4, Text("Recorded calibration")),
        ):
            grid.addWidget(text_label(heading, "muted"), 0, place)
        for index, lead in enumerate(self._session.recording.signal.leads):
            found = pulses.get(index)
            recorded = found and Text(
                "{n:,} pulse, {height:.3f} mV",
                "{n:,} pulses, {height:.3f} mV",
                n=found.pulse_count,
                height=found.height_mv,
            )
            self._delays[index].setAccessibleName(tr("Delay of {name}", name=lead.name))
            self._gains[index].setAccessibleName(tr("Gain of {name}", name=lead.name))
            inputs = self._delays[index], self._ticks[index], self._gains[index]
            line = (
                text_label(lead.name, "heading"),
                *inputs,
                text_label(recorded or Text("none", context="calibration pulses")),
            )
            for place, cell in enumerate(line):
                grid.addWidget(cell, index + 1, place)
        return grid

    def use_measured_skew(self) -> None:
        for delay, ms in zip(self._delays, self._session.findings.skew.corrections_ms, strict=True):
            delay.setValue(ms)

    def use_pulses(self) -> None:
        for found in self._session.findings.calibration:
            self._ticks[found.lead].setChecked(True)
            self._gains[found.lead].setValue(found.gain)

    def save(self) -> None:
        study = self._session.study
        if (delays := self._entered_delays()) != self._first_delays:
            study.apply(edits.CorrectSkew(delays))
            self._first_delays = delays
        for lead, gain in enumerate(self._entered_gains()):
            if gain != self._first_gains[lead]:
                study.apply(edits.CorrectGain(lead, gain))
                self._first_gains[lead] = gain

    def _entered_delays(self) -> tuple[float, ...]:
        return tuple(delay.value() for delay in self._delays)

    def _entered_gains(self) -> list[float | None]:
        pairs = zip(self._ticks, self._gains, strict=True)
        return [gain.value() if tick.isChecked() else None for tick, gain in pairs]


def edit_corrections(parent: QWidget, session: Session) -> None:
    """Edit each lead's delay and gain, by hand or from what was measured."""
    fields, skew = _Corrections(session), session.findings.skew
    form = Form(
        parent,
        Text("Skew and gain"),
        fields.save,
        note=_NOTE,
        refusal=session.study.refusal,
        width=800,
    )
    form.body.addWidget(
        text_label(Text("Skew now: {summary}.", summary=skew.summary), "heading", wrap=True)
    )
    if skew.warning:
        form.body.addWidget(text_label(skew.warning, "warning", wrap=True))
    form.add_long(fields.grid(), tallest_px=420)
    if session.findings.calibration:
        form.add_button(Text("Make the pulses 1 mV"), fields.use_pulses)
        pulses = session.findings.calibration[0].span
        form.add_button(Text("Show them"), lambda: session.move_to(pulses.start)).setEnabled(True)
    if any(skew.corrections_ms):
        form.add_button(Text("Cancel the skew found"), fields.use_measured_skew)
    form.open()

"""What a cardiologist asks first, in words. Page one, the Summary and the export all show these."""

from collections.abc import Iterator, Sequence

import numpy as np

from workstation.analysis import Label
from workstation.language import Text
from workstation.study.events import Event, EventKind
from workstation.study.findings.annotation import pause_text
from workstation.study.findings.derived import DerivedFindings
from workstation.study.findings.hrv import LEAST_NN_SHARE
from workstation.study.findings.key_arrhythmia import ArrhythmiaRows
from workstation.study.findings.key_row import MOSTLY, KeyFinding
from workstation.study.findings.phrases import bracketed, clauses, listed, range_text, titled
from workstation.study.findings.sleep import Phase
from workstation.study.findings.symptoms import most_telling
from workstation.study.findings.underlying import by_calipers_ms
from workstation.study.review import MeasurementKind
from workstation.study.settings import QTC_TITLES
from workstation.study.wording import figure, in_sentence, lasting, share, signed, unit_text

__all__ = ["KeyFinding", "KeyFindings", "variability_caveat"]

_NOT_ANALYSED = Text("not analysed")


class KeyFindings:
    """The rows of page one, in its groups and its order."""

    def __init__(self, findings: DerivedFindings, serious: Sequence[Event]) -> None:
        self._findings, self._total, self._at = findings, findings.total, findings.moment_text
        self._rows = ArrhythmiaRows(findings, serious)

    def rhythm(self) -> list[KeyFinding]:
        """The sinus rate, the usual intervals and the longest RR."""
        if not self._total.beats:
            return []
        return [*self._sinus_rate(), self._intervals(), *self._longest_rr()]

    def arrhythmia(self) -> list[KeyFinding]:
        """A row for each kind of arrhythmia, and for ST and HRV."""
        rows = self._rows
        if not self._total.beats:
            none = Text("no beats of any class") if self._total.analysed_s else _NOT_ANALYSED
            return [*rows.alarms(), *rows.pauses(), KeyFinding(Text("Beats"), none), rows.st()]
        return [
            *rows.alarms(),
            rows.av_block(),
            rows.bundle_branch_block(),
            *rows.pauses(),
            *rows.atrial(),
            *rows.runs(),
            rows.ectopy(Label.SUPRAVENTRICULAR),
            rows.ectopy(Label.VENTRICULAR),
            rows.bradycardia(),
            rows.tachycardia(),
            *rows.pacing(),
            *rows.other_beats(),
            rows.st(),
            self._variability(),
        ]

    def pacing(self) -> list[KeyFinding]:
        """The row on pacing, if the patient is paced."""
        return self._rows.pacing()

    def symptoms(self) -> list[KeyFinding]:
        """The patient marks of most concern, each with the rhythm at its time."""
        chosen, others = most_telling(self._findings.symptoms)
        rows = [
            KeyFinding(
                self._at(one.mark.position),
                titled(one.quoted, in_sentence(one.rhythm)),
                one.is_grave,
            )
            for one in chosen
        ]
        more = Text(
            "{n:,} more mark, none with a graver finding than these",
            "{n:,} more marks, none with a graver finding than these",
            n=others,
        )
        return rows + [KeyFinding(Text("Others", context="patient marks"), more)] * bool(others)

    def further(self) -> list[KeyFinding]:
        """The headlines of the later pages."""
        return [*self.turbulence(), *self._sleep()]

    def turbulence(self) -> list[KeyFinding]:
        """Heart-rate turbulence and deceleration capacity."""
        return [
            KeyFinding(Text("Turbulence"), self._turbulence_text()),
            KeyFinding(Text("Deceleration capacity"), self._deceleration_text()),
        ]

    def _sinus_rate(self) -> Iterator[KeyFinding]:
        sinus = self._findings.sinus
        if sinus.mean_bpm is None:
            return
        rates = []
        if low := sinus.lowest:
            rates.append(
                Text("lowest {bpm:.0f} bpm at {time}", bpm=low.bpm, time=self._at(low.position))
            )
        rates.append(Text("mean {bpm:.0f} bpm", context="sinus rate", bpm=sinus.mean_bpm))
        if high := sinus.highest:
            rates.append(
                Text("highest {bpm:.0f} bpm at {time}", bpm=high.bpm, time=self._at(high.position))
            )
        if sinus.duration_s < MOSTLY * self._total.analysed_s:
            rates.append(
                Text("over {duration}", context="sinus rate", duration=lasting(sinus.duration_s))
            )
        text = clauses(
            listed(*rates),
            Text("too few P waves could be measured") if sinus.presumed else "",
            Text("includes the possible AV block") if self._findings.blocked_p_waves else "",
        )
        yield KeyFinding(Text("Sinus rate"), text)

    def _intervals(self) -> KeyFinding:
        usual = self._findings.usual_intervals
        medians_ms = {
            "PR": usual.pr.median_ms,
            "QRS": usual.qrs.median_ms,
            "QTc": usual.qtc.median_ms,
        }
        text = listed(
            *(
                _interval_text(name, figure(ms)) if ms else Text("{name} not measured", name=name)
                for name, ms in medians_ms.items()
            )
        )
        if usual.qtc.median_ms:
            text = bracketed(text, QTC_TITLES[self._findings.review.settings.qtc])
        automatic = any(medians_ms.values())
        if own := listed(*self._by_calipers()):
            text = clauses(
                text,
                Text("automatic medians") if automatic else "",
                Text("by calipers {intervals}", intervals=own),
            )
        elif automatic:
            text = clauses(text, Text("automatic medians, not checked with calipers"))
        return KeyFinding(Text("Intervals"), text)

    def _by_calipers(self) -> Iterator[str]:
        for kind in (MeasurementKind.PR, MeasurementKind.QRS, MeasurementKind.QT):
            if all_ms := by_calipers_ms(self._findings, kind):
                yield _interval_text(
                    kind.value, range_text(map(figure, (min(all_ms), max(all_ms))))
                )

    def _longest_rr(self) -> Iterator[KeyFinding]:
        if longest := self._findings.longest_rr:
            duration, at = pause_text(longest), self._at(longest.span.start)
            text = Text("{duration} at {time}", context="longest RR", duration=duration, time=at)
            yield KeyFinding(EventKind.LONGEST_RR.title, text)

    def _variability(self) -> KeyFinding:
        hrv, topic = self._findings.hrv, Text("Variability")
        if hrv.sdnn_ms is None:
            return KeyFinding(topic, Text("not measurable"))
        sdnn, rmssd = figure(hrv.sdnn_ms, 0, "ms"), figure(hrv.rmssd_ms, 0, "ms")
        text = Text("SDNN {sdnn}, RMSSD {rmssd}", sdnn=sdnn, rmssd=rmssd)
        return KeyFinding(topic, self._unrepresentative() or text)

    def _unrepresentative(self) -> str:
        caveat = variability_caveat(self._findings)
        return caveat and Text("not representative: {reason}", reason=caveat)

    def _sleep(self) -> Iterator[KeyFinding]:
        if (sleep := self._findings.sleep) is None:
            return
        if sleep.awake:
            yield KeyFinding(Text("All awake"), _phase_text(sleep.awake))
        yield KeyFinding(Text("All asleep"), _phase_text(sleep.asleep))
        if caveat := self._unrepresentative():
            yield KeyFinding(Text("SDNN of these periods"), caveat)
        yield KeyFinding(Text("Circadian index"), figure(sleep.circadian_index, 2))
        for phase, index in zip(sleep.phases, sleep.indices, strict=True):
            at = self._at(phase.periods[0].span.start)
            topic = (
                Text("Asleep from {time}", time=at)
                if phase.asleep
                else Text("Awake from {time}", time=at)
            )
            own_index = Text("circadian index {index:.2f}", index=index) if index else ""
            yield KeyFinding(topic, clauses(_phase_text(phase), own_index))

    def _turbulence_text(self) -> str:
        turbulence = self._findings.turbulence
        if turbulence.onset_percent is None:
            return Text(
                "not measurable, with {n:,} usable V beat",
                "not measurable, with {n:,} usable V beats",
                n=turbulence.v_beats,
            )
        return Text(
            "onset {onset} %, slope {slope} ms per interval, from {n:,} usable V beat",
            "onset {onset} %, slope {slope} ms per interval, from {n:,} usable V beats",
            onset=signed(turbulence.onset_percent, 1),
            slope=figure(turbulence.slope_ms_per_rr, 1),
            n=turbulence.v_beats,
        )

    def _deceleration_text(self) -> str:
        slowing = self._findings.deceleration
        if slowing.capacity_ms is None:
            return Text(
                "not measurable, with {n:,} anchor",
                "not measurable, with {n:,} anchors",
                n=slowing.anchors,
            )
        return Text(
            "{capacity}, from {n:,} anchor",
            "{capacity}, from {n:,} anchors",
            capacity=figure(slowing.capacity_ms, 1, "ms"),
            n=slowing.anchors,
        )


def variability_caveat(findings: DerivedFindings) -> str:
    """Why the HRV indices do not represent the recording; empty if they do."""
    if findings.hrv.sdnn_ms is not None and findings.blocked_p_waves:
        return Text("possible AV block is not yet marked or rejected")
    nn_s = float(np.nansum(findings.unpaced(findings.nn_ms))) / 1000
    analysed_s = findings.total.analysed_s
    if findings.hrv.sdnn_ms is None or nn_s >= LEAST_NN_SHARE * analysed_s:
        return ""
    part = share(100 * nn_s / analysed_s)
    return Text("intervals between sinus beats fill only {share} of the analysed time", share=part)


def _interval_text(name: str, ms: str) -> str:
    return Text("{name} {ms} {unit}", name=name, ms=ms, unit=unit_text("ms"))


def _phase_text(phase: Phase) -> str:
    if not phase.analysed_s:
        return _NOT_ANALYSED
    counts = phase.counts
    return Text(
        "{duration}; mean {mean}, from {lowest} to {highest}; {v:,} V, {s:,} S; SDNN {sdnn}",
        duration=lasting(phase.analysed_s),
        mean=figure(phase.mean_bpm, 0, "bpm"),
        lowest=figure(phase.lowest_bpm),
        highest=figure(phase.highest_bpm),
        v=counts["v_beats"],
        s=counts["s_beats"],
        sdnn=figure(phase.sdnn_ms, 0, "ms"),
    )

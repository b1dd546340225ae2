"""An EDF or BDF file as a `Recording`."""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from workstation.arrays import Floats
from workstation.language import Text
from workstation.recording.assembly import Source, assembled
from workstation.recording.channels import Channel, choose_leads
from workstation.recording.clock import Clock
from workstation.recording.edf import EXPORTED_TRANSDUCER, SAMPLE_COUNT, SIMULATED, TIME_UNKNOWN
from workstation.recording.edf.data_records import Stretches, blocks, counts_in, find_stretches
from workstation.recording.edf.header import Header, SignalHeader, read_header
from workstation.recording.edf.marks import scan_marks
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import scale_into
from workstation.recording.lead_off import Flag, scan_lead_off
from workstation.recording.limits import (
    MAX_DURATION_S,
    check_duration,
    check_sampling_rate,
    length_warning,
    no_samples,
)
from workstation.recording.model import OpenOptions, Recording, both_scans
from workstation.recording.quantising import MISSING
from workstation.recording.units import millivolts_per

_ON_TIME_SAMPLES = 0.75  # onsets are rounded, so a smaller step is no gap


def open_edf(path: Path, options: OpenOptions) -> Recording:
    header = read_header(path)
    signals = [signal for signal in header.signals if not signal.holds_annotations]
    if not signals or header.record_s == 0:
        raise RecordingError(
            Text(
                "{path} holds annotations without any signal; open the file that has the samples.",
                path=path,
            )
        )
    rates_hz = [float(f"{s.samples_per_record / header.record_s:.12g}") for s in signals]
    choice = choose_leads(path, list(map(_channel, signals, rates_hz)), options, usually_ecg=False)
    fastest = max(choice.indices, key=rates_hz.__getitem__)
    rate_hz = rates_hz[fastest]
    check_sampling_rate(path, rate_hz)
    check_duration(path, header.records * header.record_s)
    if header.records == 0:
        raise no_samples(path)
    stretches = find_stretches(header, _ON_TIME_SAMPLES / rate_hz)
    signal = assembled(
        path,
        choice,
        rates_hz,
        lambda indices: _source(header, stretches, [signals[index] for index in indices]),
    )
    if not any(signals[index].transducer == EXPORTED_TRANSDUCER for index in choice.indices):
        signal = replace(signal, known_gaps=stretches.placement(header, signals[fastest]).gaps)
    elif found := re.search(rf" {SAMPLE_COUNT}([1-9]\d{{0,11}})$", header.recording_text):
        padding = signal.sample_count - int(found[1])
        if 0 < padding < signals[fastest].samples_per_record:
            signal = replace(signal, sample_count=int(found[1]))
    warnings = [*stretches.warnings, *choice.warnings]
    if header.declared_records not in (None, header.records):
        each, declared = signals[fastest].samples_per_record, header.declared_records or 0
        warnings.insert(0, length_warning(header.records * each, declared * each, rate_hz))
    flags = [
        Flag(one.label, _source(header, stretches, [one]), rates_hz[index], one.step or 1)
        for index in choice.lead_off
        if (one := signals[index]).samples_per_record
    ]
    scans = partial(scan_marks, header, stretches, signal), partial(scan_lead_off, flags, signal)
    return Recording(
        path=path,
        files=(path,),
        format=header.format,
        signal=signal,
        clock=_clock(header, stretches.delay_s, rate_hz),
        patient=header.patient,
        warnings=tuple(warnings),
        simulated=SIMULATED in header.recording_text,
        channel_names=choice.channel_names,
        pending_scan=partial(both_scans, *scans),
    )


def _channel(signal: SignalHeader, rate_hz: float) -> Channel:
    counts_only = signal.step is None and millivolts_per(signal.unit)
    # Some recorders give every channel the ECG's transducer, so it counts only with a voltage.
    telling = millivolts_per(signal.unit) or signal.transducer == EXPORTED_TRANSDUCER
    sensor = signal.transducer if telling else ""
    unit = "" if counts_only else signal.unit
    return Channel(signal.label, unit, rate_hz, sensor, unlikely=rate_hz == 0)


def _source(header: Header, stretches: Stretches, signals: list[SignalHeader]) -> Source:
    each = signals[0].samples_per_record

    def read_stored(start: int, stop: int) -> Floats:
        first, last = start // each, -(-stop // each)
        window = np.empty((len(signals), last - first, each), dtype=np.float32)
        for record, block in blocks(header, first, last):
            for rows, signal in zip(window[:, record - first :], signals, strict=True):
                missing = MISSING if signal.transducer == EXPORTED_TRANSDUCER else None
                counts = counts_in(block, header, signal)
                scale_into(rows[: len(block)], counts, signal.zero, signal.step or 1, missing)
        return window.reshape(len(signals), -1)[:, start - first * each : stop - first * each]

    placement = stretches.placement(header, signals[0])
    return Source(placement.sample_count, placement.reader(read_stored, len(signals)))


def _clock(header: Header, delay_s: float, rate_hz: float) -> Clock:
    unknown = TIME_UNKNOWN in header.recording_text or abs(delay_s) > MAX_DURATION_S
    if header.start_time is None or unknown:
        return Clock(rate_hz, None, header.start_date)
    start = datetime.combine(header.start_date or date(2000, 1, 1), header.start_time)
    start += timedelta(seconds=delay_s)
    return Clock(rate_hz, start.time(), header.start_date and start.date())

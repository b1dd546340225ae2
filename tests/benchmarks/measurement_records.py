"""The measurements through the whole engine: python -m tests.benchmarks.measurement_records

It lists every labelled record in which spikes, calibration pulses or skew are found, and gives the
error of the intervals as the product reports them.
"""

import numpy as np

from resources.training.fit_wave_limits import marked_limits
from tests.benchmarks.day import MITDB
from workstation.analysis import Label, analyze
from workstation.analysis.measurement import assess_skew, interval_series
from workstation.recording import open_recording


def interval_errors_ms(record, analysis, rate_hz):
    series = interval_series(analysis.measurements, analysis.beats, analysis.episodes)
    p_onset, onset, j_point, t_end = marked_limits(record).T
    rows = [analysis.measurements.intervals.nearest(beat) for beat in onset]
    found = np.column_stack([series.qrs_ms, series.pr_ms, series.qt_ms])[rows]
    marked = np.column_stack([j_point - onset, onset - p_onset, t_end - onset]) * 1000 / rate_hz
    return np.ma.masked_invalid(found - marked).mean(axis=0).filled(np.nan)


def main():
    files = sorted(MITDB.parent.glob("*/*.dat"))
    records = [file.with_suffix("") for file in files if file.with_suffix(".atr").exists()]
    errors = []
    for record in records:
        signal = open_recording(record).signal
        analysis = analyze(signal)
        found = analysis.measurements
        if len(found.spikes) or found.calibration or found.skew:
            print(
                f"{record.parent.name}/{record.name}: {len(found.spikes)} spikes, "
                f"{np.count_nonzero(analysis.beats.label == Label.PACED)} paced beats, pulses of "
                f"{[round(lead.height_mv, 2) for lead in found.calibration]} mV, "
                f"skew {assess_skew(found, signal).summary}"
            )
        if record.with_suffix(".q1c").exists():
            errors.append(interval_errors_ms(record, analysis, signal.sampling_rate_hz))
    print(f"{len(records)} records")
    for title, error in zip(("QRS", "PR", "QT"), np.transpose(errors), strict=True):
        error = error[np.isfinite(error)]
        print(
            f"{title}: {len(error)} records, mean {error.mean():+.1f} ms, "
            f"SD {error.std(ddof=1):.1f}, mean absolute {np.abs(error).mean():.1f}, "
            f"largest {np.abs(error).max():.0f}"
        )


if __name__ == "__main__":
    main()

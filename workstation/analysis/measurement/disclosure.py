"""How ST is measured, in the terms that EC38 4.2.14.3.1 asks an evaluation report to disclose."""

from workstation.analysis.measurement.averaging import MIN_BEATS
from workstation.analysis.measurement.chunk import LONG_RECORDING_LEAD_DAYS, ST_EPOCH_S
from workstation.analysis.measurement.conduction import NEW_WIDTH_MS
from workstation.analysis.measurement.st_levels import FAST_RATE_BPM, MAX_ERROR_UV, StSettings
from workstation.language import Text

_DEFAULTS = StSettings()

ST_DISCLOSURE: tuple[tuple[str, str], ...] = (
    (
        Text("Leads", context="how ST is measured"),
        Text("Every calibrated lead is analysed, each by itself."),
    ),
    (
        Text("Averaging", context="how ST is measured"),
        Text(
            "The normal beats of the commonest shape in each {seconds} s are averaged, at "
            "least {beats} of them. Where the number of days multiplied by that of leads is "
            "over {lead_days}, it is each {long_seconds} s. Each figure is the median of "
            "three such averages in a row.",
            seconds=ST_EPOCH_S,
            beats=MIN_BEATS,
            lead_days=LONG_RECORDING_LEAD_DAYS,
            long_seconds=2 * ST_EPOCH_S,
        ),
    ),
    (
        Text("Filtering", context="how ST is measured"),
        Text(
            "No high-pass filter is used: a straight line from one PR segment to the next is "
            "subtracted. A level is the mean over 20 ms."
        ),
    ),
    (
        Text("Points", context="how ST is measured"),
        Text(
            "The level is read {after_ms:g} ms after the J point ({fast_ms:g} ms above "
            "{rate_bpm} bpm), against the level {before_ms:g} ms before the QRS. The slope is "
            "that of the later half of the way from the J point.",
            after_ms=_DEFAULTS.measuring_ms,
            fast_ms=_DEFAULTS.fast_measuring_ms,
            rate_bpm=FAST_RATE_BPM,
            before_ms=_DEFAULTS.isoelectric_ms,
        ),
    ),
    (
        Text("Resolution", context="how ST is measured"),
        Text(
            "Levels are given to 1 µV and slopes to 0.1 mV/s. The QRS limits are found to 4 "
            "ms; the average is kept every 8 ms and interpolated."
        ),
    ),
    (
        Text("Ectopic and noisy beats", context="how ST is measured"),
        Text(
            "Ectopic and paced beats are left out, as is a beat with one less than 400 ms "
            "after it. Each beat is weighted by the inverse of its noise, and left out at "
            "three times the usual noise. An average with a standard error over {error_uv} µV "
            "gives no figure.",
            error_uv=MAX_ERROR_UV,
        ),
    ),
    (
        Text("Baseline", context="how ST is measured"),
        Text(
            "Deviation is the level less the lead's median level in its first {minutes:g} "
            "measured minutes. Each pattern of conduction has a baseline of its own. A "
            "pattern begins where the QRS suddenly changes between narrow and wide, by "
            "{width_ms} ms or more, or takes a wholly new shape.",
            minutes=_DEFAULTS.baseline_minutes,
            width_ms=NEW_WIDTH_MS,
        ),
    ),
    (
        Text("Episodes", context="how ST is measured"),
        Text(
            "A deviation of {deviation_uv:g} µV for {duration_s:g} s makes an episode, which "
            "lasts while the deviation is over half of that. Dips shorter than {dip_s:g} s do "
            "not end it; time without a figure does, and so does a change of conduction. No "
            "claim is made about ischaemia.",
            deviation_uv=_DEFAULTS.depression_uv,
            duration_s=_DEFAULTS.min_duration_s,
            dip_s=_DEFAULTS.separation_s,
        ),
    ),
)
"""A heading and a paragraph for each part of the method."""

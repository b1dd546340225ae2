"""The descriptions of the software and of the test that the standards require."""

from workstation.analysis.description import PREPROCESSING
from workstation.analysis.measurement import ST_DISCLOSURE
from workstation.evaluation.aggregates import BOOTSTRAP_DRAWS, BOOTSTRAP_SEED, CONFIDENCE_PERCENT
from workstation.evaluation.caveats import MIT_PROGRAMS
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.comparators.period import LEARNING_S, MATCH_WINDOW_S
from workstation.evaluation.figures import titled
from workstation.evaluation.standards import Standard
from workstation.language import Text, join_text
from workstation.study.automatic_strips import ROW_S
from workstation.study.findings import heart_rate, hrv

Facts = tuple[tuple[str, str], ...]

_PROCEDURE = (
    (
        Text("Operator", context="evaluation"),
        Text(
            "None. Test mode takes no edit and no change of settings, and reads no preference and "
            "no stored study."
        ),
    ),
    (
        Text("Engine", context="evaluation"),
        Text(
            "The one that clinical use calls, with the factory settings; test mode adds and "
            "removes nothing, so clinical use gives the same result on the same samples. It is "
            "given the samples of one record, from the first to the last, and never the record's "
            "name or its reference labels. It keeps nothing from one record to the next."
        ),
    ),
    (
        Text("Leads"),
        Text(
            "Every ECG lead of each record, in the order of the file, and no other. The list of "
            "inputs names them. A record with fewer leads than the engine can take is given as it "
            "is."
        ),
    ),
    (
        Text("Before the engine"),
        Text(
            "Nothing: the files are read digitally, at their own sampling rate, and scaled to "
            "millivolts by their own headers. No gain is adjusted."
        ),
    ),
    (Text("Within the engine"), join_text(" ", PREPROCESSING)),
    (
        Text("Annotation files"),
        Text(
            "NAME.auto is written from the engine's result by the function that exports any "
            "study, and that file is what is scored. NAME.hrtest and NAME.hrref hold the heart "
            "rates for mxm. The reference is each record's own NAME.atr, unaltered."
        ),
    ),
)

_STATISTICS = (
    (
        "Se, +P, FPR",
        Text(
            "Sensitivity is TP / (TP + FN), positive predictivity TP / (TP + FP) and the false "
            "positive rate FP / (TN + FP), from the matrices by the formulas of IEC 60601-2-47, "
            "Annex AA. An undefined ratio is a dash."
        ),
    ),
    (
        Text("Aggregates"),
        Text(
            "A gross figure weighs every event alike, and an average every record in which the "
            "figure is defined. Paced records are in neither."
        ),
    ),
    (
        Text("Confidence limits"),
        Text(
            "The central {percent} % of {draws} bootstrap draws of whole records, with "
            "replacement and the fixed seed {seed}. They treat records as independent, which the "
            "twelve NST records, made from two patients, are not. With few records, or no error "
            "at all, they are too narrow.",
            percent=CONFIDENCE_PERCENT,
            draws=BOOTSTRAP_DRAWS,
            seed=BOOTSTRAP_SEED,
        ),
    ),
    (
        Text("RR interval error"),
        Text(
            "As in bxb: the root mean square of test less reference interval, at every pair of "
            "the beat matrix. Where a beat is missed or false, the other file gives the interval "
            "that ends at its next beat. An interval across shutdown or VF is left out."
        ),
    ),
)

_HEART_RATE = (
    (Text("Test", context="evaluation"), heart_rate.METHOD),
    (
        Text("Kinds", context="evaluation"),
        Text(
            "Each kind that the software shows is compared: the rate at a beat, which the "
            "standard's tables give; of each interval; of successive strips of {seconds:g} s; of "
            "each V or S run; the mean of each episode of AF, flutter, bradycardia or "
            "tachycardia; and the lowest, mean and highest of each hour of the test period. The "
            "rates of a day, of sleep and of sinus rhythm are worked out like an hour's, over "
            "other intervals.",
            seconds=ROW_S,
        ),
    ),
    (
        Text("Reference", context="evaluation"),
        Text(
            "The same functions, on the reference's labels. Where those give a very low rate, as "
            "over the minutes without a beat in some CU records, an error can be far over 100 %."
        ),
    ),
    (
        Text("Error", context="evaluation"),
        Text(
            "Each reference measurement of the test period is compared with the test measurement "
            "nearest in time, or with zero if there is none. A run or episode is compared only "
            "with the one of its kind that overlaps it most. The difference is a percentage of "
            "that record's mean reference rate, and the figure is the root mean square of those."
        ),
    ),
    (
        "mxm",
        Text(
            "This program starts from each test measurement instead, and counts the two files' "
            "last measurements once more at the end. Its figure is given too, for the rate at a "
            "beat."
        ),
    ),
)

_ST_NOTES = (
    Text("Annotation file", context="evaluation"),
    Text(
        "Every beat label carries the deviations of the first two leads, if any was measured in "
        "the record. Where a lead has no figure it keeps its last, and is 0 before its first."
    ),
)

_HRV = (
    (Text("Method"), hrv.METHOD),
    *((titled(name, unit), meaning) for name, unit, meaning in hrv.DEFINITIONS),
)


def methods(standard: Standard) -> dict[str, Facts]:
    """The descriptions, by heading. They do not depend on the computer or the time."""
    return {
        Text("Procedure", context="evaluation"): _PROCEDURE,
        Text("Comparison", context="evaluation"): _comparison(standard),
        Text("Statistics", context="evaluation"): _STATISTICS,
        Text("Heart rate", context="evaluation"): _HEART_RATE,
        Text("Heart rate variability"): _HRV,
        Text("ST segment"): (*ST_DISCLOSURE, _ST_NOTES),
    }


def _comparison(standard: Standard) -> Facts:
    flutter = {
        FlutterRule.AF: Text(
            "By {standard}, AF is fibrillation or flutter, in both files.", standard=standard.title
        ),
        FlutterRule.LEFT_OUT: Text(
            "By {standard}, the time of reference flutter is left out of the comparison.",
            standard=standard.title,
        ),
    }
    equivalence = Text(
        "This software's own. Its tests show that they give the results of bxb, rxr and epicmp "
        "(WFDB 10.7.0, default options) on 92 pairs of annotation files, of bxb's RR error on two "
        "more, of rxr on one more, and of mxm on three. Shutdown time is tested on cases worked "
        "out from the definitions."
    )
    return (
        (
            Text("Test period"),
            Text(
                "From minute {minute:g} to the end of each record. Beats match within {window:g} "
                "ms. Reference VF is left out of the comparison of beats only.",
                minute=LEARNING_S / 60,
                window=1000 * MATCH_WINDOW_S,
            ),
        ),
        (
            Text("Classes", context="evaluation"),
            Text(
                "N is N L R B; S is A a J S j e n; V is V E r; F is F; Q is Q / f ?. The engine's "
                "paced beats count as Q."
            ),
        ),
        (Text("Flutter", context="evaluation"), flutter[standard.flutter]),
        (
            Text("Comparators"),
            join_text(" ", [equivalence, MIT_PROGRAMS])
            if standard.wants_mit_programs
            else equivalence,
        ),
        (
            Text("Runs", context="evaluation"),
            Text(
                "As in rxr, a V beat splits an AF episode into several SVE runs, and a run that "
                "holds nothing but an episode's onset has an empty window. Such a run, of which "
                "CU has several, is missed even by a copy of the reference. A mark of unreadable "
                "signal is ignored while an earlier one is open. If the reference's last label is "
                "such a mark, its first is ignored too when test runs are looked up in it."
            ),
        ),
        (
            Text("Where bxb differs"),
            Text(
                "The table of differences, after the required statistics, says where and why, for "
                "bxb and the other programs."
            ),
        ),
    )

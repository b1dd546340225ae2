"""What the standards want disclosed of the software and of the test, in words."""

from workstation.analysis.description import PREPROCESSING
from workstation.analysis.measurement import ST_DISCLOSURE
from workstation.evaluation.aggregates import BOOTSTRAP_DRAWS, BOOTSTRAP_SEED, CONFIDENCE_PERCENT
from workstation.evaluation.caveats import MIT_PROGRAMS
from workstation.evaluation.comparators.period import LEARNING_S, MATCH_WINDOW_S
from workstation.evaluation.standards import Standard
from workstation.evaluation.tables.by_record import FLUTTER_RULES
from workstation.study.findings import heart_rate, hrv

Facts = tuple[tuple[str, str], ...]

_PROCEDURE = (
    (
        "Operator",
        "None. Test mode takes no edit and no change of settings, and reads no preference and no "
        "stored study.",
    ),
    (
        "Engine",
        "The one that clinical use calls, with the factory settings; test mode adds and removes "
        "nothing, so clinical use gives the same result on the same samples. It is given "
        "the samples of one record, from the first to the last, and never the record's name or "
        "its reference labels. It keeps nothing from one record to the next.",
    ),
    (
        "Leads",
        "Every ECG lead of each record, in the order of the file, and no other. The list of inputs "
        "names them. A record with fewer leads than the engine can take is given as it is.",
    ),
    (
        "Before the engine",
        "Nothing: the files are read digitally, at their own sampling rate, and scaled to "
        "millivolts by their own headers. No gain is adjusted.",
    ),
    ("Within the engine", " ".join(PREPROCESSING)),
    (
        "Annotation files",
        "NAME.auto is written from the engine's result by the function that exports any study, and "
        "that file is what is scored. NAME.hrtest and NAME.hrref hold the heart rates for mxm. The "
        "reference is each record's own NAME.atr, unaltered.",
    ),
)

_STATISTICS = (
    (
        "Se, +P, FPR",
        "Sensitivity is TP / (TP + FN), positive predictivity TP / (TP + FP) and the false "
        "positive rate FP / (TN + FP), from the matrices by the formulas of IEC 60601-2-47, Annex "
        "AA. An undefined ratio is a dash.",
    ),
    (
        "Aggregates",
        "A gross figure weighs every event alike, and an average every record in which the figure "
        "is defined. Paced records are in neither.",
    ),
    (
        "Confidence limits",
        f"The central {CONFIDENCE_PERCENT} % of {BOOTSTRAP_DRAWS} bootstrap draws of whole "
        f"records, with replacement and the fixed seed {BOOTSTRAP_SEED}. They treat records as "
        "independent, which the twelve NST records, made from two patients, are not. With few "
        "records, or no error at all, they are too narrow.",
    ),
    (
        "RR interval error",
        "The root mean square of test less reference interval, for the interval that ends at each "
        "matched beat. A missed or a false beat before it counts as error; an interval across "
        "shutdown or VF is left out.",
    ),
)

_HEART_RATE = (
    ("Test", f"{heart_rate.METHOD} What is compared is the rate at each beat."),
    ("Reference", "The same function, on the reference's beats, VF and unreadable stretches."),
    (
        "Error",
        "Each reference measurement of the test period is compared with the test measurement "
        "nearest in time, or with zero if there is none. The difference is a percentage of that "
        "record's mean reference rate, and the figure is the root mean square of those. The "
        "program mxm starts from each test measurement instead; that figure is given too.",
    ),
)

_HRV = (
    ("Method", hrv.METHOD),
    *((f"{name}, {unit}" if unit else name, meaning) for name, unit, meaning in hrv.DEFINITIONS),
)


def methods(standard: Standard) -> dict[str, Facts]:
    """By heading. None of it depends on the computer or the time."""
    return {
        "Procedure": _PROCEDURE,
        "Comparison": _comparison(standard),
        "Statistics": _STATISTICS,
        "Heart rate": _HEART_RATE,
        "Heart rate variability": _HRV,
        "ST segment": ST_DISCLOSURE,
    }


def _comparison(standard: Standard) -> Facts:
    equivalence = (
        "This software's own. Its tests show that they give the results of bxb, rxr and epicmp "
        "(WFDB 10.7.0, default options) on 92 pairs of annotation files. That shows equivalence to "
        "those three programs, and no more: heart rate error and shutdown time are tested on cases "
        "worked out from the definitions, not against mxm or bxb."
    )
    return (
        (
            "Test period",
            f"From minute {LEARNING_S / 60:g} to the end of each record. Beats match within "
            f"{1000 * MATCH_WINDOW_S:g} ms. Reference VF is left out of the comparison of beats "
            "only.",
        ),
        (
            "Classes",
            "N is N L R B; S is A a J S j e n; V is V E r; F is F; Q is Q / f ?. The engine's "
            "paced beats count as Q.",
        ),
        ("Flutter", f"By {standard.title}, {FLUTTER_RULES[standard.flutter]}."),
        (
            "Comparators",
            f"{equivalence} {MIT_PROGRAMS}" if standard.wants_mit_programs else equivalence,
        ),
        (
            "Runs",
            "As in rxr, a V beat splits an AF episode into several SVE runs, and a run that holds "
            "nothing but an episode's onset has an empty window. Such a run, of which CU has "
            "several, is missed even by a copy of the reference.",
        ),
        (
            "Where bxb differs",
            "It counts test beats as false during a reference VF episode that follows another and "
            "is never closed (cu19, cu30), and counts shutdown in the learning period. Both go "
            "against the standard's text, and neither is copied here.",
        ),
    )

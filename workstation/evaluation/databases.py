"""The five databases that the standards name: IEC 60601-2-47, 201.12.1.101.1.1 and Table AA.1."""

from dataclasses import dataclass

from workstation.evaluation.figures import Topic
from workstation.language import Text
from workstation.recording.wfdb.aha import AHA_SHORT_S


@dataclass(frozen=True)
class StandardDatabase:
    name: str
    heading: str
    """Its name over a column of a standard's table."""
    title: str
    credit: str
    """Who labelled it, and who distributes it."""
    records: tuple[str, ...]
    duration_s: float
    """The length of each record. It identifies the database, as others reuse the names."""
    sampling_rate_hz: float
    topics: frozenset[Topic]
    """What its reference labels can judge."""
    paced: tuple[str, ...] = ()
    noise_only: tuple[str, ...] = ()
    physionet_name: str | None = None


_ALL = frozenset(Topic)

AHA = StandardDatabase(
    name="AHA",
    heading=Text("AHA", context="database heading"),
    title=Text("AHA Database for Evaluation of Ventricular Arrhythmia Detectors"),
    credit=Text("American Heart Association; distributed by ECRI"),
    records=tuple(f"{kind}2{number:02d}" for kind in range(1, 9) for number in range(1, 11)),
    duration_s=AHA_SHORT_S,
    sampling_rate_hz=250,
    topics=_ALL - {Topic.SVEB, Topic.SVE_RUNS, Topic.AF, Topic.ST, Topic.HRV},
    paced=("2202", "8205"),
)
AHA_LONG_RECORDS = tuple(f"{name[0]}0{name[2:]}" for name in AHA.records)
"""Three hours each, of which only the last 35 minutes may be presented (Table AA.1, note)."""

_MIT_BIH_RECORDS = """
    100 101 102 103 104 105 106 107 108 109 111 112 113 114 115 116 117 118 119 121 122 123 124
    200 201 202 203 205 207 208 209 210 212 213 214 215 217 219 220 221 222 223 228 230 231 232
    233 234"""
MIT_BIH = StandardDatabase(
    name="MIT-BIH",
    heading=Text("MIT-BIH", context="database heading"),
    title=Text("MIT-BIH Arrhythmia Database"),
    credit=Text("MIT and Beth Israel Hospital; distributed by PhysioNet"),
    records=tuple(_MIT_BIH_RECORDS.split()),
    duration_s=650_000 / 360,
    sampling_rate_hz=360,
    topics=_ALL - {Topic.ST},
    paced=("102", "104", "107", "217"),
    physionet_name="mitdb",
)

NST = StandardDatabase(
    name="NST",
    heading=Text("NST", context="database heading"),
    title=Text("MIT-BIH Noise Stress Test Database"),
    credit=Text("MIT and Beth Israel Hospital; distributed by PhysioNet"),
    records=tuple(
        f"{record}e{noise_db}"
        for record in ("118", "119")
        for noise_db in ("24", "18", "12", "06", "00", "_6")
    ),
    duration_s=650_000 / 360,
    sampling_rate_hz=360,
    topics=_ALL - {Topic.ST, Topic.HRV},
    noise_only=("bw", "em", "ma"),
    physionet_name="nstdb",
)

CU = StandardDatabase(
    name="CU",
    heading=Text("CU", context="database heading"),
    title=Text("Creighton University Ventricular Tachyarrhythmia Database"),
    credit=Text("Creighton University Cardiac Center; distributed by PhysioNet"),
    records=tuple(f"cu{number:02d}" for number in range(1, 36)),
    duration_s=127_232 / 250,
    sampling_rate_hz=250,
    # Its beats are all labelled N, whatever their origin.
    topics=frozenset({Topic.QRS, Topic.SHUTDOWN, Topic.HEART_RATE, Topic.VF}),
    physionet_name="cudb",
)

_ESC_NUMBERS = """
    0103 0104 0105 0106 0107 0108 0110 0111 0112 0113 0114 0115 0116 0118 0119 0121 0122 0123
    0124 0125 0126 0127 0129 0133 0136 0139 0147 0148 0151 0154 0155 0159 0161 0162 0163 0166
    0170 0202 0203 0204 0205 0206 0207 0208 0210 0211 0212 0213 0302 0303 0304 0305 0306 0403
    0404 0405 0406 0408 0409 0410 0411 0413 0415 0417 0418 0501 0509 0515 0601 0602 0603 0604
    0605 0606 0607 0609 0610 0611 0612 0613 0614 0615 0704 0801 0808 0817 0818 1301 1302 1304"""
ESC = StandardDatabase(
    name="ESC",
    heading=Text("ESC", context="database heading"),
    title=Text("European ST-T Database"),
    credit=Text("European Society of Cardiology and CNR Pisa; distributed by PhysioNet"),
    records=tuple(f"e{number}" for number in _ESC_NUMBERS.split()),
    duration_s=2 * 3600,
    sampling_rate_hz=250,
    topics=_ALL - {Topic.HRV},
    physionet_name="edb",
)

STANDARD_DATABASES = (AHA, MIT_BIH, NST, CU, ESC)
"""In the order of the standards' tables."""

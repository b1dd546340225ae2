"""Strips with one label each. AF or flutter is called where the study reports any."""

from resources.training.strips import TEN_SECOND_SETS, strips_of
from tests.benchmarks.unseen.figures import share
from tests.benchmarks.unseen.records import ECG, study_of_samples
from workstation.analysis import Label

_ATRIAL = {"AF", "flutter"}
_PLAIN = ({"normal"}, {"other"}, {"sinus"})


def cinc2017(step):
    strips = _analysed(step, "cinc2017")
    called = {
        f"{strip.name} ({' '.join(strip.tags)})": "AF" in strip.tags
        for strip, findings in strips
        if _has_af(findings)
    }
    true = {strip.name: _has_af(findings) for strip, findings in strips if "AF" in strip.tags}
    figures = {
        "se": share("AF strips found", true, False),
        "pp": share("True among those called AF", called, False),
    }
    if step > 1:
        weights = [step if s.tags in _PLAIN else 1 for s, findings in strips if _has_af(findings)]
        figures["pp"]["value"] = 100 * sum(true.values()) / max(sum(weights), 1)
        print(f"+P, with each plain strip counted {step} times: {figures['pp']['value']:.1f} %")
    return figures


def ten_second(step):
    strips = _analysed(step, *TEN_SECOND_SETS)

    def among(chosen, measure):
        return {
            f"{strip.name} ({' '.join(sorted(strip.tags))})": measure(findings)
            for strip, findings in strips
            if chosen(strip.tags)
        }

    af = among(lambda tags: "AF" in tags, _has_af)
    flutter = among(lambda tags: "flutter" in tags, _has_af)
    sinus = among(lambda tags: "sinus" in tags and not tags & _ATRIAL, _has_af)
    conducted = among(
        lambda tags: not tags & {"PVC", "paced"},
        lambda findings: findings.counts[Label.VENTRICULAR] + findings.counts[Label.PACED],
    )
    paced = among(lambda tags: "paced" in tags, lambda findings: findings.counts[Label.PACED])
    # One stray beat may be a PVC that the source did not tag; most of the beats cannot be.
    mostly = among(
        lambda tags: not tags & {"PVC", "paced"},
        lambda findings: (
            2 * (findings.counts[Label.VENTRICULAR] + findings.counts[Label.PACED])
            > len(findings.review.beats)
        ),
    )
    return {
        "af": share("AF found", af, False),
        "flutter": share("Flutter found, by either name", flutter, False),
        "af_in_sinus": share("AF in sinus rhythm", sinus, True),
        "any_called_v": share("No PVC or paced tag, and a beat called V or paced", conducted, True),
        "most_called_v": share("The same, and most beats", mostly, True),
        "paced": share("Paced ECGs found", paced, False),
    }


def _analysed(step, *sources):
    """Of the many plain strips only every `step`th, and all the others."""
    strips = [strip for source in sources for strip in strips_of(ECG, source, aside=True)]
    left_out = [strip for strip in strips if strip.tags in _PLAIN]
    del left_out[::step]
    strips = sorted(set(strips) - set(left_out), key=lambda strip: strip.name)
    return [(strip, study_of_samples(*strip.read()).findings) for strip in strips]


def _has_af(findings):
    return bool(findings.af or findings.flutter)

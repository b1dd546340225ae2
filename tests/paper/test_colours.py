from itertools import combinations

import numpy as np
import pytest

from workstation.analysis import Label
from workstation.paper.colours import LABEL_COLOURS

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
EYES = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    rgb = np.array([int(colour[n : n + 2], 16) for n in (1, 3, 5)]) / 255
    return np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def lab(rgb):
    x, y, z = np.cbrt(np.maximum(TO_XYZ @ np.clip(rgb, 0, 1) / TO_XYZ.sum(axis=1), 0.008856))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("eye", EYES)
def test_classes_differ_to_colour_blind_eyes(theme, eye):
    seen = {k: lab(EYES[eye] @ linear(getattr(c, theme))) for k, c in LABEL_COLOURS.items()}
    common = {Label.NORMAL, Label.SUPRAVENTRICULAR, Label.VENTRICULAR}
    for one, other in combinations(Label, 2):
        least = 30 if {one, other} <= common else 10
        assert np.linalg.norm(seen[one] - seen[other]) > least, (one, other)


@pytest.mark.parametrize(("theme", "ground"), [("light", "#ffffff"), ("dark", "#1a222b")])
def test_every_class_stands_out_from_its_ground(theme, ground):
    for label in Label:
        shades = (getattr(LABEL_COLOURS[label], theme), ground)
        darker, lighter = sorted(TO_XYZ[1] @ linear(shade) + 0.05 for shade in shades)
        assert lighter / darker >= 3, label

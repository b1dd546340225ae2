import numpy as np
import pytest

from workstation.analysis.network import Network


@pytest.mark.parametrize("length", [1, 2, 7, 8, 600])
@pytest.mark.parametrize(("dilation", "stride"), [(1, 1), (1, 2), (3, 1), (3, 2), (9, 1)])
def test_a_convolution_is_three_taps_with_zeros_beyond_the_ends(length, dilation, stride):
    random = np.random.default_rng(1)
    inputs, weight, bias = (random.normal(size=size) for size in ((2, length, 4), (12, 5), 5))
    padded = np.pad(inputs, ((0, 0), (dilation, dilation), (0, 0)))
    taps = np.concatenate([padded[:, n * dilation :][:, :length] for n in range(3)], axis=2)
    network = Network({"layer.weight": weight, "layer.bias": bias})
    outputs = network.convolved("layer", inputs, dilation, stride)
    assert outputs == pytest.approx(np.maximum(taps @ weight + bias, 0)[:, ::stride])

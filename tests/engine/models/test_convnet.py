"""The kernels against a plain convolution in numpy, on random networks."""

import numpy as np
import pytest

from sakiyomi.engine.go.convnet.model_file import read_model
from sakiyomi.engine.models.convnet.forward import forward
from sakiyomi.engine.models.convnet.graph import PANEL, Convnet, Graph, Tensor
from sakiyomi.engine.models.convnet.workspace import WORKSPACE
from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.native.memory import BUFFER, point_to
from support.networks import RandomNetwork


def run(convnet, work, planes, numbers):
    weights, side = new_record(BUFFER), len(planes)
    point_to(weights, convnet.weights)
    work["planes"][: side**2] = planes.reshape(side**2, -1) @ (1 << np.arange(planes.shape[2]))
    work["activations"][:PANEL] = np.pad(numbers, (0, PANEL - len(numbers)))
    forward(convnet.steps, len(convnet.steps), weights, work, side)


@pytest.mark.parametrize("version", range(8, 17))
def test_every_head_matches_numpy(version, tmp_path):
    network = RandomNetwork(version, (24, 48, 72)[version % 3], is_text=version % 3 == 0)
    model, work = read_model(network.write(tmp_path)), new_record(WORKSPACE)
    rng = np.random.default_rng(version)
    for side in (19, 2, 9, 13, int(rng.integers(3, 19))):  # in one workspace, so stale rows show
        planes, numbers = rng.random((side, side, 22)) < 0.2, rng.normal(size=19)
        run(Convnet(model["steps"], model["packed"]), work, planes, numbers)
        for start, right in zip(model["heads"], network.outputs(planes, numbers), strict=True):
            right = right.reshape(-1, right.shape[-1])
            found = work["activations"][start:][: len(right) * PANEL].reshape(-1, PANEL)
            assert found[:, : right.shape[1]] == pytest.approx(right, abs=0.01)


@pytest.mark.parametrize("channels", [32, 1024])
def test_a_product_of_parallel_vectors_does_not_overflow(channels):
    graph, vector, work = Graph(), Tensor(1, False), new_record(WORKSPACE)
    wide = graph.convolve(vector, np.ones((1, channels), np.float32))
    summed = graph.convolve(wide, np.ones((channels, 1), np.float32))
    run(graph.finish(vector, [summed]), work, np.zeros((2, 2, 1), int), [3.0])
    assert work["activations"][summed.start] == pytest.approx(3 * channels, rel=1e-3)

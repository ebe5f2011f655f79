import pytest


@pytest.mark.parametrize(("positions", "side"), [(2, 2), (3, 4), (1, 9), (3, 19)])
def test_outputs_and_gradients_are_those_of_a_plain_convolution(positions, side):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    from sakiyomi.engine.learning.winograd import convolve

    torch.manual_seed(side)
    grid = torch.randn(positions, side, side, 16, requires_grad=True)
    weights = torch.randn(3, 3, 16, 48, requires_grad=True)
    bias = torch.randn(16, requires_grad=True)
    active = (grid + bias).relu().permute(0, 3, 1, 2)
    plain = torch.conv2d(active, weights.permute(3, 2, 0, 1), padding=1)
    pull = torch.randn(positions, side, side, 48)
    ours, theirs = (
        (output, *torch.autograd.grad(output, (grid, weights, bias), pull))
        for output in (convolve(grid, weights, bias), plain.permute(0, 2, 3, 1))
    )
    torch.testing.assert_close(ours, theirs, atol=2e-3, rtol=1e-3)

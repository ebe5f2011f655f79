"""A small network's GPU kernels take less time to run than to launch, so replay them as graphs."""

import gc
from collections.abc import Callable

import torch
from torch import Tensor


class Graphed:
    """A function of tensors, which on a GPU is recorded once for each shape of its arguments.

    They may be on any device. The function must not wait for the GPU, nor copy from the CPU.
    """

    def __init__(self, function: Callable[..., Tensor], device: torch.device) -> None:
        self._function, self._device = function, device
        self._inputs: dict[tuple[torch.Size, ...], list[Tensor]] = {}
        self._graphs: dict[tuple[torch.Size, ...], tuple[torch.cuda.CUDAGraph, Tensor]] = {}
        if device.type == "cuda":
            self._stream, self._memory = torch.cuda.Stream(), torch.cuda.graph_pool_handle()

    def __call__(self, *arguments: Tensor) -> Tensor:
        if self._device.type != "cuda":
            return self._function(*arguments)
        shapes = tuple(each.shape for each in arguments)
        if shapes not in self._inputs:
            self._inputs[shapes] = [each.to(self._device, copy=True) for each in arguments]
            return self._warm_up(self._inputs[shapes])
        for kept, each in zip(self._inputs[shapes], arguments, strict=True):
            kept.copy_(each if each.is_cuda else each.pin_memory(), non_blocking=True)
        if shapes not in self._graphs:
            gc.collect()  # a dead graph that was freed during the recording would spoil it
            graph = torch.cuda.CUDAGraph()
            with torch.cuda.graph(graph, self._memory, self._stream):
                self._graphs[shapes] = graph, self._function(*self._inputs[shapes])
        graph, result = self._graphs[shapes]
        graph.replay()
        return result.clone()  # the graphs share their memory

    def _warm_up(self, inputs: list[Tensor]) -> Tensor:
        """The libraries set themselves up in a first call, which therefore can't be recorded."""
        torch.cuda.synchronize()
        with torch.cuda.stream(self._stream):
            result = self._function(*inputs)
        torch.cuda.synchronize()
        return result.clone()

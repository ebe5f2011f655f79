"""A network in the search's own kernels, one position after another."""

import numpy as np

from .....models.convnet.forward import forward
from .....models.convnet.graph import PANEL
from .....models.convnet.workspace import WORKSPACE
from .....native.kernel import Array, new_record
from .....native.memory import BUFFER, point_to
from ....convnet.model_file import GLOBALS, Model
from ..labels import Inputs, labelled


class KernelNetwork:
    """It serves one thread."""

    def __init__(self, model: Model) -> None:
        self._model, self._work, self._weights = model, new_record(WORKSPACE), new_record(BUFFER)
        point_to(self._weights, model["packed"])

    def __call__(self, inputs: Inputs) -> Array:
        steps, values, size = self._model["steps"], self._work["activations"], len(inputs.planes[0])
        points, three = PANEL * np.arange(size**2), np.arange(3)
        policy, passing, result, score, ownership = self._model["heads"]
        places = np.r_[policy + points, passing, result + three, score + three, ownership + points]
        heads = list[Array]()
        for planes, numbers in zip(*inputs, strict=True):
            self._work["planes"][: size**2] = planes.ravel()
            values[:GLOBALS], values[GLOBALS:PANEL] = numbers, 0
            forward(steps, len(steps), self._weights, self._work, size)
            heads.append(values[places])
        return labelled(inputs, np.array(heads), self._model["multipliers"])

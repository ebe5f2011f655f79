"""Small random networks in KataGo's format, each with its own plain numpy forward pass."""

import gzip

import numpy as np

ACTIVATIONS = {
    "IDENTITY": lambda x: x,
    "RELU": lambda x: np.maximum(x, 0),
    "MISH": lambda x: x * np.tanh(np.logaddexp(0, x)),
}


def _convolve(grid, kernel):
    side, reach = len(grid), len(kernel) // 2
    padded = np.pad(grid, [(reach, reach), (reach, reach), (0, 0)])
    places = np.ndindex(kernel.shape[:2])
    return sum(padded[y : y + side, x : x + side] @ kernel[y, x] for y, x in places)


def _pool(grid, with_max):
    mean, size = grid.mean(axis=(0, 1)), (len(grid) - 14) / 10
    third = grid.max(axis=(0, 1)) if with_max else mean * (size**2 - 0.1)
    return np.concatenate([mean, mean * size, third])


class RandomNetwork:
    """Each private method writes a layer to the file and returns it as a function."""

    def __init__(self, version=8, channels=24, is_text=False, seed=0):
        self.version, self.is_text, self.rng = version, is_text, np.random.default_rng(seed)
        self.parts = []
        self._say(f"random-v{version}", version, 22, 19)
        self._say(*[20, 21, 22, 23, 40, 0.25, 30] * (version >= 13), *[0] * 8 * (version >= 15))
        kinds = ["ordinary", "gpool", "nested_bottleneck"]
        self._say("trunk", len(kinds), channels, channels, channels, channels, 8)
        self._say(*[0] * 6 * (version >= 15))
        self._first = self._conv(5 if version < 11 else 3, 22, channels), self._matrix(19, channels)
        self._blocks = [self._block(kind, channels) for kind in kinds]
        self._tip = self._norm(channels)
        self._policy, self._value = self._policy_head(channels), self._value_head(channels)

    def write(self, folder):
        path = folder / f"random-v{self.version}.{'txt' if self.is_text else 'bin'}.gz"
        path.write_bytes(gzip.compress(b"".join(self.parts), 1))
        return path

    def outputs(self, planes, numbers):
        """Return the policy, passing, result, score and ownership heads."""
        trunk = self._first[0](planes) + self._first[1](numbers)
        for block in self._blocks:
            trunk = block(trunk)
        return [*self._policy(self._tip(trunk)), *self._value(self._tip(trunk))]

    def _say(self, *words):
        self.parts += [f"{word}\n".encode() for word in words]

    def _floats(self, values):
        values = values.astype("<f4")
        text = " ".join(map(str, values.flat)).encode() if self.is_text else b""
        self.parts += [text or b"@BIN@" + values.tobytes(), b"\n"]
        return values.astype(float)

    def _weights(self, *shape):
        return self._floats(self.rng.normal(0, np.prod(shape[:-1]) ** -0.5, shape))

    def _conv(self, side, inputs, outputs):
        self._say("conv", side, side, inputs, outputs, 1, 1)
        kernel = self._weights(side, side, inputs, outputs)
        return lambda grid: _convolve(grid, kernel)

    def _matrix(self, inputs, outputs):
        self._say("matrix", inputs, outputs)
        matrix = self._weights(inputs, outputs)
        return lambda vector: vector @ matrix

    def _dense(self, inputs, outputs):
        matrix = self._matrix(inputs, outputs)
        self._say("bias", outputs)
        bias = self._floats(self.rng.normal(0, 0.1, outputs))
        return lambda vector: matrix(vector) + bias

    def _activation(self):
        kind = self.rng.choice(["MISH", "MISH", "RELU"]) if self.version >= 11 else "RELU"
        self._say("activation", *[f"ACTIVATION_{kind}"] * (self.version >= 11))
        return ACTIVATIONS[kind]

    def _norm(self, channels):
        has_scale = int(self.rng.integers(2))
        self._say("norm", channels, 0.01, has_scale, 1)
        mean = self._floats(self.rng.normal(0, 0.2, channels))
        variance = self._floats(self.rng.uniform(0.5, 2, channels))
        scale = self._floats(self.rng.uniform(0.5, 1.5, channels)) if has_scale else 1
        bias, activate = self._floats(self.rng.normal(0, 0.2, channels)), self._activation()
        return lambda grid: activate((grid - mean) / np.sqrt(variance + 0.01) * scale + bias)

    def _block(self, kind, channels):
        is_nested, middle = kind == "nested_bottleneck", channels - 8
        self._say(f"{kind}_block", "block", *[2] * is_nested)
        before, first = self._norm(channels), self._conv(1 if is_nested else 3, channels, middle)
        if kind == "gpool":
            pooled, pooled_norm = self._conv(3, channels, 8), self._norm(8)
            to_bias = self._matrix(24, middle)
        inner = [self._block(each, middle) for each in ["gpool", "ordinary"] * is_nested]
        after, last = self._norm(middle), self._conv(1 if is_nested else 3, middle, channels)

        def block(trunk):
            grid = first(before(trunk))
            if kind == "gpool":
                grid = grid + to_bias(_pool(pooled_norm(pooled(before(trunk))), True))
            for each in inner:
                grid = each(grid)
            return trunk + last(after(grid))

        return block

    def _policy_head(self, channels):
        count = 4 if self.version >= 16 else 2 if self.version >= 12 else 1
        self._say("policy")
        local, pooled = self._conv(1, channels, 12), self._conv(1, channels, 8)
        pooled_norm, to_bias = self._norm(8), self._matrix(24, 12)
        norm, last = self._norm(12), self._conv(1, 12, count)
        if self.version >= 15:
            passing = [self._dense(24, 12), self._activation(), self._matrix(12, count)]
        else:
            passing = [self._matrix(24, count)]

        def head(trunk):
            vector = _pool(pooled_norm(pooled(trunk)), True)
            points = last(norm(local(trunk) + to_bias(vector)))
            for layer in passing:
                vector = layer(vector)
            return points, vector

        return head

    def _value_head(self, channels):
        self._say("value")
        local, norm = self._conv(1, channels, 8), self._norm(8)
        hidden, activate = self._dense(24, 16), self._activation()
        result, score = self._dense(16, 3), self._dense(16, 6 if self.version >= 9 else 4)
        ownership = self._conv(1, 8, 1)

        def head(trunk):
            grid = norm(local(trunk))
            vector = activate(hidden(_pool(grid, False)))
            return result(vector), score(vector), ownership(grid)

        return head

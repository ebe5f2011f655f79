"""Reading KataGo's model files, versions 8 to 16.

A file lists its layers in order: a name, some sizes, and then the numbers, as text or after `@BIN@`
as little-endian floats. Each layer goes into the graph as it is read.
"""

import gzip
import io
import zlib
from collections import deque
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...errors import InputError, described, quoted
from ...models.convnet.graph import (
    IDENTITY,
    MAX_CHANNELS,
    MISH,
    RELU,
    STEP,
    Array,
    Graph,
    Tensor,
)

SUFFIXES = (".gz", ".bin", ".txt")
VERSIONS = range(8, 17)
PLANES, GLOBALS = 22, 19
MAX_LINE = 1 << 28  # a text file has a line for each layer
MAX_NESTING = 4
ACTIVATIONS = {"ACTIVATION_IDENTITY": IDENTITY, "ACTIVATION_RELU": RELU, "ACTIVATION_MISH": MISH}
HEADS = ("policy", "passing", "result", "score", "ownership")


# A network as a player takes it: `name`, `version`, the graph's `steps` and `packed` weights, where
# each of HEADS is among the activations (`heads`), and the `multipliers` that turn the score head
# into the mean score, its deviation, the lead, the time until the result is known, and the squared
# short-term errors of the result and of the score.
Model = Mapping[str, Array]
BLANK: Model = {
    "name": np.array("with no layers"),
    "version": np.array(VERSIONS[0]),
    "steps": np.zeros(0, STEP),
    "packed": np.zeros(0, np.uint8),
    "heads": np.zeros(len(HEADS), int),
    "multipliers": np.ones(6),
}


def is_model(weights: Mapping[str, Array]) -> bool:
    return "packed" in weights


class _Words:
    def __init__(self, file: io.BufferedIOBase) -> None:
        self._file, self._words = io.BufferedReader(file), deque[bytes]()  # pyright: ignore

    def _fill(self, count: int, longest: int) -> None:
        while len(self._words) < count:
            if not (line := self._file.readline(longest)):
                raise EOFError
            self._words += line.split()

    def word(self) -> str:
        self._fill(1, 1000)
        return self._words.popleft().decode(errors="replace")

    def number(self, most: int = 3 * MAX_CHANNELS) -> int:
        number = int(self.word())
        if not 0 <= number <= most:
            raise InputError(f"a size of {number:,} is outside the limits of 0 and {most:,}")
        return number

    def skip(self, count: int) -> None:
        for _ in range(count):
            self.word()

    def floats(self, *shape: int) -> Array:
        count = int(np.prod(shape))
        while not self._words and self._file.peek(1)[:1].isspace():
            self._file.read(1)
        if not self._words and self._file.peek(1).startswith(b"@"):
            if (
                self._file.read(5) != b"@BIN@"
                or len(data := self._file.read(4 * count)) < 4 * count
            ):
                raise EOFError
            values = np.frombuffer(data, "<f4")
        else:
            self._fill(count, MAX_LINE)
            values = np.array([float(self._words.popleft()) for _ in range(count)])
        if not count or not (np.abs(values) < 1e12).all():
            raise InputError("corrupt: a layer is empty, or has a weight that is huge or no number")
        return values.astype(np.float32, copy=False).reshape(shape)

    def finish(self) -> None:
        """Read to the end, where gzip compares its checksum."""
        if self._words or len(rest := self._file.read(1000)) == 1000 or rest.strip():
            raise InputError("corrupt: there is more after the last layer")


class _Reader:
    def __init__(self, words: _Words, graph: Graph) -> None:
        self.words, self.graph = words, graph
        self.name, self.version = words.word(), int(words.word())
        if self.version not in VERSIONS:
            raise InputError(
                f"it is a network of model version {self.version}, and Sakiyomi runs "
                f"versions {VERSIONS[0]} to {VERSIONS[-1]}"
            )

    def model(self) -> Model:
        words = self.words
        if (words.number(), words.number()) != (PLANES, GLOBALS):
            raise InputError("its inputs are not those of a network for Go")
        multipliers = [20.0, 20.0, 20.0, 20.0, 40.0, 0.25, 30.0]
        if self.version >= 13:
            multipliers = words.floats(7).tolist()
        if self.version >= 15:
            if words.number():
                raise InputError("it imitates human ranks, which needs inputs that Sakiyomi lacks")
            words.skip(7)
        vector = Tensor(GLOBALS, False)
        trunk = self._trunk(vector)
        heads = [*self._policy_head(trunk), *self._value_head(trunk)]
        policies = 4 if self.version >= 16 else 2 if self.version >= 12 else 1
        wanted = [policies, policies, 3, 6 if self.version >= 9 else 4, 1]
        if [head.channels for head in heads] != wanted:
            raise InputError(f"corrupt: its outputs are not those of version {self.version}")
        words.finish()
        convnet = self.graph.finish(vector, heads)
        return {
            "name": np.array(self.name if self.name.isprintable() else quoted(self.name)),
            "version": np.array(self.version),
            "steps": convnet.steps,
            "packed": convnet.weights,
            "heads": np.array([head.start for head in heads]),
            "multipliers": np.array(multipliers[1:]),
        }

    def _trunk(self, vector: Tensor) -> Tensor:
        self.words.word()
        blocks = self.words.number()
        self.words.skip(11 if self.version >= 15 else 5)  # sizes that each layer gives again
        first = self._kernel()
        if first.shape[2] != PLANES:
            raise InputError("corrupt: its first layer does not fit its inputs")
        trunk = self.graph.embed(first)
        self.graph.add_vector(self.graph.convolve(vector, self._matrix()), trunk)
        for _ in range(blocks):
            self._block(trunk, 0)
        return self._normalized(trunk)

    def _block(self, trunk: Tensor, nesting: int) -> None:
        """Add a residual block's result to the trunk."""
        graph, kind, _ = self.graph, self.words.word(), self.words.word()
        if kind not in ("ordinary_block", "gpool_block", "nested_bottleneck_block"):
            raise InputError(f"it has a block of the unknown kind {quoted(kind)}")
        if nesting > MAX_NESTING:
            raise InputError(f"its blocks are nested more than {MAX_NESTING} deep")
        inner_blocks = self.words.number() if kind == "nested_bottleneck_block" else 0
        activated = self._normalized(trunk)
        middle = graph.convolve(activated, self._kernel())
        if kind == "gpool_block":
            pooled = self._normalized(graph.convolve(activated, self._kernel()))
            graph.add_vector(graph.pool(pooled, self._matrix(), with_max=True), middle)
        for _ in range(inner_blocks):
            self._block(middle, nesting + 1)
        graph.convolve(self._normalized(middle), self._kernel(), onto=trunk)

    def _policy_head(self, trunk: Tensor) -> list[Tensor]:
        graph, _ = self.graph, self.words.word()
        local = graph.convolve(trunk, self._kernel())
        pooled = self._normalized(graph.convolve(trunk, self._kernel()))
        graph.add_vector(graph.pool(pooled, self._matrix(), with_max=True), local)
        points = graph.convolve(self._normalized(local), self._kernel())
        passing = graph.pool(pooled, self._matrix(), with_max=True)
        if self.version >= 15:
            passing = graph.convolve(self._biased(passing, activated=True), self._matrix())
        return [points, passing]

    def _value_head(self, trunk: Tensor) -> list[Tensor]:
        graph, _ = self.graph, self.words.word()
        local = self._normalized(graph.convolve(trunk, self._kernel()))
        hidden = self._biased(graph.pool(local, self._matrix(), with_max=False), activated=True)
        result = self._biased(graph.convolve(hidden, self._matrix()))
        score = self._biased(graph.convolve(hidden, self._matrix()))
        return [result, score, graph.convolve(local, self._kernel())]

    def _kernel(self) -> Array:
        words, _ = self.words, self.words.word()
        shape = (
            words.number(5),
            words.number(5),
            words.number(MAX_CHANNELS),
            words.number(MAX_CHANNELS),
        )
        if (words.number(), words.number()) != (1, 1):
            raise InputError("dilated convolutions are not supported")
        return words.floats(*shape)

    def _matrix(self) -> Array:
        self.words.word()
        return self.words.floats(self.words.number(), self.words.number())

    def _activation(self) -> int:
        self.words.word()
        kind = self.words.word() if self.version >= 11 else "ACTIVATION_RELU"
        if kind not in ACTIVATIONS:
            raise InputError(f"it has an activation of the unknown kind {quoted(kind)}")
        return ACTIVATIONS[kind]

    def _normalized(self, source: Tensor) -> Tensor:
        """Read a batch normalisation, and the activation that follows it."""
        words, _ = self.words, self.words.word()
        channels, epsilon = words.number(), float(words.word())
        has_scale, has_bias = words.number(1), words.number(1)
        mean, variance = words.floats(channels), words.floats(channels)
        if not (variance + epsilon > 0).all():
            raise InputError("corrupt: a variance is not above zero")
        scale = (words.floats(channels) if has_scale else 1) / np.sqrt(variance + epsilon)
        bias = (words.floats(channels) if has_bias else 0) - scale * mean
        return self.graph.normalize(source, scale, bias, self._activation())

    def _biased(self, source: Tensor, activated: bool = False) -> Tensor:
        self.words.word()
        bias = self.words.floats(self.words.number())
        activation = self._activation() if activated else IDENTITY
        return self.graph.normalize(source, np.ones_like(bias), bias, activation)


def read_model(path: Path, graph: Graph | None = None) -> Model:
    """Return a checked network, or raise an InputError that names the file and the cause."""
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            return _Reader(_Words(file), graph or Graph()).model()
    except InputError as error:
        cause = str(error)
    except EOFError:
        cause = "the network is cut short; download it again"
    except (ValueError, zlib.error, gzip.BadGzipFile):
        cause = "corrupt, or not a KataGo network"
    except MemoryError:
        cause = "the network is too large for the memory that is free"
    except OSError as error:
        raise InputError(described(error)) from error
    raise InputError(f"{path}: {cause}")

"""Coverage-guided fuzzing of the parsers, outside CI. It needs `pip install atheris`.

    python tests/fuzz.py CORPUS_FOLDER -max_total_time=300

The first byte of an input chooses the parser. libFuzzer takes the other arguments.
"""

import sys
from pathlib import Path

import atheris


def main():
    # numba can't compile instrumented code, so the kernels are imported first.
    import sakiyomi.engine.daifugo.rules.series  # noqa: F401

    with atheris.instrument_imports():
        from support.parsers import PARSERS, check

    names, corpus = list(PARSERS), Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for index, (_, samples) in enumerate(PARSERS.values()):
        for number, sample in enumerate(samples):
            (corpus / f"sample-{index}-{number}").write_bytes(bytes([index]) + sample)
    atheris.Setup(sys.argv, lambda data: data and check(names[data[0] % len(names)], data[1:]))
    atheris.Fuzz()


if __name__ == "__main__":
    main()

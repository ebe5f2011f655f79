"""Running `sakiyomi` as a user does."""

import subprocess

from support.outside import SAKIYOMI


def run(*arguments, stdin="", **more):
    command = [SAKIYOMI, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", **more)


def assert_one_line(done, cause):
    assert done.returncode != 0
    assert done.stdout == ""
    assert len(done.stderr.splitlines()) == 1
    assert cause in done.stderr

"""Waiting on other processes without asserting how fast they are."""

import time

import psutil


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def all_ended(folder):
    """Whether the processes that mock engines noted in `folder` come to an end."""
    pids = [int(path.name) for path in folder.iterdir() if path.name.isdigit()]
    return bool(pids) and eventually(lambda: not any(map(is_alive, pids)))

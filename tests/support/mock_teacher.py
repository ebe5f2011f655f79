"""Answers as Fuego does, but fails in the way that the file `fault` says after three values."""

import sys
from pathlib import Path

values, fault = 0, Path("fault").read_text() if Path("fault").exists() else ""
for line in sys.stdin:
    command = line.split()[0]
    answer = {"name": "Mock", "version": "1", "list_commands": "uct_value"}.get(command, "")
    if command == "uct_value":
        values += 1
        if fault == "dies" and values > 3:
            sys.exit(1)
        if fault == "stalls" and values > 3:
            continue
        answer = fault if fault and values > 3 else "0.25"
    print(f"= {answer}\n", flush=True)
    if command == "quit":
        break

"""`sakiyomi csa`."""

import os
import re
import signal
import sys
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ..engine.errors import InputError
from .cli.command import FILE, FOLDER, INTERRUPTED, Command, Count, Number, option
from .cli.options import load_game, pairs, search_options

PASSWORD_VARIABLE = "SAKIYOMI_CSA_PASSWORD"
_INTERRUPTIONS = (
    "Stopping after any game in progress. Press Ctrl-C again to resign it.",
    "Resigning, which a server may put off until our turn. Press Ctrl-C again to leave at once.",
)


@click.command(cls=Command)
@option("--host", "HOST", str, "The server.", default="127.0.0.1")
@option("--port", "N", Count(1, 65535), "Its port.", default=4081)
@option("--user", "NAME", str, "The name to log in with.", required=True)
@option("--game", "NAME", str, "Such as floodgate-300-10F; it is sent before the password.")
@option(
    "--password-file",
    "FILE",
    FILE,
    f"Its first line is the password. Unset, ${PASSWORD_VARIABLE} is, or it is asked for.",
)
@option("--games", "N", Count(0), "Games to play; 0 is without end.", default=0)
@option("--output", "DIR", FOLDER, "For records.", default="csa")
@option("--margin", "SECONDS", Number(0.05, 60), "Kept back for the network.", default=0.5)
@option(
    "--keep-alive",
    "SECONDS",
    Number(0, 3600),
    "Between empty lines, 30 at least; 0 is off.",
    default=60,
)
@click.option("--ponder/--no-ponder", default=True, help="Think on the opponent's time.")
@click.option("--comments/--no-comments", default=True, help="Send scores and lines with moves.")
@option("--book", "FILE", FILE, "An opening book in YaneuraOu's .db format.")
@option("--engine", "COMMAND", str, "Another USI engine to play in Sakiyomi's place.")
@option("--option", "NAME=VALUE", str, "A USI option of the engine; repeatable.", multiple=True)
@click.option("--increment-as-byoyomi", is_flag=True, help="For engines that don't know `binc`.")
@search_options
def csa(
    host: str,
    port: int,
    user: str,
    game: str | None,
    password_file: Path | None,
    games: int,
    output: Path,
    keep_alive: float,
    engine: str | None,
    option: tuple[str, ...],
    **options: Any,
) -> None:
    """Play shogi on a CSA server, such as floodgate.

    The first Ctrl-C or SIGTERM finishes the game, and the second resigns it.

    Example: sakiyomi csa --host HOST --user me --game floodgate-300-10F --password-file secret
    """

    from ..engine.files import check_writable
    from ..protocols.csa.client import Account, Client
    from ..protocols.csa.game import Preferences
    from ..protocols.csa.thinker import Thinker

    names = "margin", "ponder", "comments", "increment_as_byoyomi"
    preferences = Preferences(*map(options.pop, names))
    command = _engine_command(engine, options)
    password = _word(_password(password_file), "the password")
    login = f"{_word(game, '--game')},{password}" if game else password
    account = Account(host, port, _word(user, "--user"), login, keep_alive)
    output.mkdir(parents=True, exist_ok=True)
    check_writable(output / "game.csa")

    usi_options = {"USI_Ponder": str(preferences.ponder).lower()} | pairs("--option", option)
    say = partial(_say, account)
    with closing(Thinker(command, usi_options, say)) as thinker:
        thinker.get_ready()
        _play(Client(account, thinker, preferences, output, say), games, say)


def _play(client: Any, games: int, say: Callable[[str], None]) -> None:
    def interrupt(*_: object) -> None:
        if client.interrupts >= len(_INTERRUPTIONS):
            raise SystemExit(INTERRUPTED)
        # Not through `say`: a signal may arrive in the middle of another message.
        os.write(sys.stderr.fileno(), f"{_INTERRUPTIONS[client.interrupts]}\n".encode())
        client.interrupts += 1

    signal.signal(signal.SIGINT, interrupt)
    for number, outcome in enumerate(islice(client.games(), games or None), 1):
        opponent = ascii(outcome.summary.names[1 - outcome.summary.color][:40])
        result = f"{outcome.verdict} ({outcome.reason or 'no reason given'})"
        say(f"Game {number} against {opponent}: {result}, {outcome.record or 'not saved'}")


def _say(account: Any, message: str) -> None:
    # The server's text is quoted in some messages, and may hold the password.
    click.echo(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {account.hidden(message)}", err=True)


def _word(text: str, what: str) -> str:
    if not re.fullmatch(r"[!-~]{1,200}", text):
        raise InputError(f"{what} must be 1 to 200 ASCII characters, with no space")
    return text


def _password(file: Path | None) -> str:

    from ..protocols.records.files import located, read_file
    from ..protocols.records.text import decode_text

    inherited = os.environ.pop(PASSWORD_VARIABLE, None)  # engines are not to see it
    if file:
        text = located(file, lambda: decode_text(read_file(file)))
        return "".join(text.strip().splitlines()[:1]).strip()
    if inherited is None and not sys.stdin.isatty():
        raise InputError(f"there is no password: set {PASSWORD_VARIABLE}, or give --password-file")
    return click.prompt("Password", hide_input=True, err=True) if inherited is None else inherited


def _engine_command(engine: str | None, options: dict[str, Any]) -> list[str]:

    from ..protocols.process.process import split_command
    from ..protocols.records.shogi.book import Book

    flags = [f"--set={change}" for change in options["changes"]]
    flags += [f"--{k}={v}" for k, v in options.items() if k != "changes" and v is not None]
    if engine is None:
        load_game("shogi", **options)  # for an early, plain error
        if options["book"]:
            Book(options["book"])
        rules = "--set=handicap_points=false"  # shogi-server would call that declaration false
        return [sys.executable, "-m", "sakiyomi.scripts", "usi", rules, *flags]
    if flags:
        raise InputError(f"{flags[0].partition('=')[0]} is Sakiyomi's; give --engine an --option")
    return split_command(engine)

import pytest

from sakiyomi.engine.search.clock import TimeControl
from sakiyomi.protocols.gtp.client import GtpClient, send_time_left, send_time_settings
from support.mock_gtp import mock

PLAIN = "time_settings,time_left"
EVERY = PLAIN + ",kgs-time_settings,kata-time_settings"
FISCHER = TimeControl(10, increment=0.5)
CANADIAN = TimeControl(1, period=10, stones=5)
JAPANESE = TimeControl(1, period=10, periods=3)


@pytest.mark.parametrize(
    ("control", "lists", "sent"),
    [
        (TimeControl(10), EVERY, ["time_settings 10 0 0", "time_left black 7 0"]),
        (FISCHER, EVERY, ["kata-time_settings fischer 10 0.5", "time_left black 8 0"]),
        (FISCHER, PLAIN, ["time_settings 10 0 0", "time_left black 8 0"]),
        (CANADIAN, EVERY, ["time_settings 1 10 5", "time_left black 8 4"]),
        (JAPANESE, EVERY, ["kgs-time_settings byoyomi 1 10 3", "time_left black 10 3"]),
        (JAPANESE, PLAIN, ["time_settings 1 10 1", "time_left black 10 1"]),
        (JAPANESE, "", []),
    ],
)
def test_the_clock_is_told_in_commands_that_the_engine_lists(tmp_path, control, lists, sent):
    log = tmp_path / "log"
    with GtpClient(mock(lists=lists, log=log)) as engine:
        exact = send_time_settings(engine, control)
        send_time_left(engine, "black", control.start().after_move(2.2), exact=exact)
    assert [line for line in log.read_text().splitlines() if "time" in line] == sent

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.search.settings import SEARCH_SETTINGS, Settings


def test_values_may_be_typed_in_any_usual_way():
    given = {"Expand-Threshold": " 8 ", "solver": "ON", "ucb": "3e-1", "virtual_reward": "NONE"}
    settings = Settings(SEARCH_SETTINGS, given).changed({"seed": 7}).changed({"seed": "none"})
    names = ("expand_threshold", "solver", "ucb", "virtual_reward", "seed")
    assert [settings[name] for name in names] == [8, True, 0.3, "none", None]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ucb", "nan"),
        ("ucb", "inf"),
        ("ucb", -1),
        ("ucb", True),
        ("ucb", "none"),
        ("threads", 0),
        ("threads", 1.5),
        ("playouts", "9" * 5000),
        ("solver", "maybe"),
        ("virtual_reward", "win"),
        ("colour", 1),
    ],
    ids=lambda value: str(value)[:10],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=name):
        Settings(SEARCH_SETTINGS, {name: value})

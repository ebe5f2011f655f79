"""Rules as KataGo names and spells them."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...engine.errors import InputError, quoted
from ...engine.go.rules.rule_sets import RULES, Rules

# Its `chinese` is the tournaments' practice. Ours is the written rule, which it calls chinese-ogs.
NAMES = {
    "chinese": replace(RULES["chinese"], ko="simple"),
    "chinese-ogs": RULES["chinese"],
    "chinese-kgs": RULES["chinese"],
    "japanese": RULES["japanese"],
    "korean": RULES["japanese"],
    "aga": RULES["aga"],
    "bga": RULES["aga"],
    "french": RULES["aga"],
    "new-zealand": RULES["new_zealand"],
    "nz": RULES["new_zealand"],
    "tromp-taylor": replace(RULES["cgos"], suicide=True),
    "ing": Rules("positional", "area", suicide=True),
    "goe": Rules("positional", "area", suicide=True),
}
FREE_HANDICAP_STONES = {"0": None, "N": 0, "N-1": 1}
TAX = {"AREA": "NONE", "TERRITORY": "SEKI"}  # the only tax that we play under each scoring
FIELDS = {
    "ko": ("SIMPLE", "POSITIONAL", "SITUATIONAL"),
    "scoring": tuple(TAX),
    "tax": ("NONE", "SEKI", "ALL"),
    "suicide": ("FALSE", "TRUE"),
    "hasButton": ("FALSE", "TRUE"),
    "whiteHandicapBonus": tuple(FREE_HANDICAP_STONES),
    "friendlyPassOk": ("FALSE", "TRUE"),
}


def spelled(rules: Rules) -> dict[str, Any]:
    bonuses = {stones: bonus for bonus, stones in FREE_HANDICAP_STONES.items()}
    return {
        "friendlyPassOk": rules.scoring == "area" and not rules.all_alive,
        "hasButton": False,
        "ko": rules.ko.upper(),
        "scoring": rules.scoring.upper(),
        "suicide": rules.suicide,
        "tax": TAX[rules.scoring.upper()],
        "whiteHandicapBonus": bonuses[rules.free_handicap_stones],
    }


def changed(rules: Rules, changes: Mapping[str, object]) -> Rules:
    """Return the rules with some of KataGo's fields set. An unnamed tax follows the scoring."""
    # By territory `friendlyPassOk` means nothing, so it must not carry over to area scoring.
    kept = spelled(rules) | {"friendlyPassOk": not rules.all_alive}
    fields: dict[str, Any] = {
        name: str(value).upper() for name, value in (kept | {**changes}).items()
    }
    for name, value in fields.items():
        if name not in FIELDS:
            raise InputError(f"unknown rule {quoted(name)}; they are {', '.join(FIELDS)}")
        if value not in FIELDS[name]:
            raise InputError(
                f"{name} must be one of {', '.join(FIELDS[name])}, not {quoted(value)}"
            )
    scoring = fields["scoring"]
    if fields["hasButton"] == "TRUE":
        raise InputError("unsupported rule: hasButton")
    if "tax" in changes and fields["tax"] != TAX[scoring]:
        raise InputError(f"unsupported rule: tax {fields['tax']} with scoring {scoring}")
    return Rules(
        fields["ko"].lower(),
        scoring.lower(),
        suicide=fields["suicide"] == "TRUE",
        all_alive=scoring == "AREA" and fields["friendlyPassOk"] == "FALSE",
        free_handicap_stones=FREE_HANDICAP_STONES[fields["whiteHandicapBonus"]],
    )


def parse_rules(given: str | Mapping[str, object]) -> Rules:
    """Read a name or a JSON object, whose missing fields are Tromp-Taylor's."""
    if isinstance(given, str) and given.lstrip().startswith("{"):
        try:
            given = dict[str, object](json.loads(given))
        except (ValueError, RecursionError) as error:
            raise InputError(f"the rules are not valid JSON: {error}") from error
    if not isinstance(given, str):
        return changed(NAMES["tromp-taylor"], given)
    for name, rules in NAMES.items():
        if name.replace("-", "") == re.sub(r"[-_\s]", "", given.lower()):
            return rules
    raise InputError(f"unsupported rules {quoted(given)}; the names are {', '.join(NAMES)}")

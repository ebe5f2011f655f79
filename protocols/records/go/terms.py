"""A game's komi and rules, in the spellings and units that servers and people use."""

import re
import unicodedata

from ....engine.errors import InputError, quoted
from ....engine.go.rules.rule_sets import MAX_KOMI, RULES

_RULE_SPELLINGS = {key.replace("_", ""): key for key in RULES} | {
    **dict.fromkeys(("cn", "chn", "china", "中国", "中國", "중국", "area"), "chinese"),
    **dict.fromkeys(("chineseogs", "chinesekgs", "chinesearea", "zh", "数子"), "chinese"),
    **dict.fromkeys(("jp", "jpn", "japan", "日本", "일본", "territory"), "japanese"),
    **dict.fromkeys(("korean", "korea", "kr", "kor", "韩国", "韓国", "한국"), "japanese"),
    **dict.fromkeys(("japaneseterritory", "ja", "nihonkiin", "日本棋院", "igs"), "japanese"),
    **dict.fromkeys(("ko", "韓國", "日韩", "日韓", "数目"), "japanese"),
    **dict.fromkeys(("american", "bga", "british", "french", "agaarea", "agaterritory"), "aga"),
    **dict.fromkeys(("tromptaylor", "tt"), "cgos"),
    "nz": "new_zealand",
}
_ING = ("ing", "goe", "inggoe", "goeing", "sst", "ingsst", "simplifieding", "应氏", "應氏")
_UNNAMED = ("", "auto", "none", "unknown")
# A button or a tax on groups changes the count, and we have neither.
_KATAGO = re.compile(
    r"ko[a-z]+score(?:(?P<territory>territory)(?:taxseki)?|area)(?:taxnone)?sui(?P<suicide>[01])"
    r"(?:button0)?(?:whb(?P<bonus>0|n1?))?(?:fpok[01])?(?:komi\d+)?"
)

# Chinese counting gives komi in stones, worth two points each. Fox writes hundredths of either.
_KOMI_IN_OTHER_UNITS = {
    **dict.fromkeys((2.75, 275, 550), 5.5),
    **dict.fromkeys((3.25, 325, 650), 6.5),
    **dict.fromkeys((350, 700), 7.0),
    **dict.fromkeys((3.75, 375, 750), 7.5),
}
_NUMERALS = str.maketrans("〇一二三四五六七八九", "0123456789")
_KOMI_IN_WORDS = re.compile(
    r"(?P<side>[黒黑白逆흑백]?)番?(?:コミ|込み?|贴|貼|덤)?(?P<number>[-+.,0-9]*)"
    r"(?:目|집|points?)?(?P<half>[半반]目?)?(?:コミ|込み?)?(?:出し?|공제)?"
)


def number(text: str) -> float | None:
    """Read a plain decimal. `float` alone would take "nan" and refuse a decimal comma."""
    plain = unicodedata.normalize("NFKC", text[:41]).replace("\N{MINUS SIGN}", "-")
    if len(text) > 40 or not re.fullmatch(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)", plain):
        return None
    return float(plain.replace(",", "."))


def parse_komi(text: str) -> float | None:
    """Return the number that a record gives, which may be in words: 黒6目半 is 6.5."""
    plain = "".join(unicodedata.normalize("NFKC", text[:50]).lower().split())
    plain = plain.replace("\N{MINUS SIGN}", "-").translate(_NUMERALS)
    if not plain:
        return None
    if plain.removeprefix("コミ") in ("なし", "無し", "無"):
        return 0.0
    words = _KOMI_IN_WORDS.fullmatch(plain)
    komi = words and number(words["number"] or "0" * bool(words["half"]))
    if not words or komi is None or abs(komi) > MAX_KOMI:
        raise InputError(
            f"invalid komi {quoted(text)}: expected a number from {-MAX_KOMI:g} to {MAX_KOMI:g}"
        )
    komi += (-0.5 if words["number"].startswith("-") else 0.5) * bool(words["half"])
    return -komi if words["side"] in ("白", "逆", "백") else komi


def in_points(komi: float, rules_name: str) -> float:
    """Ing's komi of 8 gives ties to Black."""
    return 7.5 if komi == 8 and _plain(rules_name) in _ING else _KOMI_IN_OTHER_UNITS.get(komi, komi)


def fox_komi(komi: float, rules_name: str, has_odds: bool) -> float:
    """Fox writes hundredths, and 0 for the komi that is usual in such a game."""
    if not komi:
        return 0.5 if has_odds else 7.5 if parse_rules(rules_name) == "chinese" else 6.5
    if komi in _KOMI_IN_OTHER_UNITS or abs(komi) < 25:
        return in_points(komi, rules_name)
    return komi / (50 if komi % 50 == 25 else 100)  # a quarter can only be of a stone


def parse_rules(name: str) -> str | None:
    """Return the key of RULES that counts as the named rules do."""
    if parts := _KATAGO.fullmatch(plain := _plain(name)):
        if parts["territory"]:
            return "japanese"
        if parts["bonus"] == "n1":
            return "aga"
        return "new_zealand" if parts["suicide"] == "1" else "chinese"
    return "new_zealand" if plain in _ING else _RULE_SPELLINGS.get(plain)


def unknown_rules(name: str) -> str:
    return "" if _plain(name) in _UNNAMED or parse_rules(name) else name


def notices(written: float | None, komi: float | None, rules_name: str = "") -> tuple[str, ...]:
    """Say where the game is not taken as its record has it."""
    said = (
        [f"Komi is {komi:g}, corrected from the record's {written:g}."] if komi != written else []
    )
    if _plain(rules_name) in _ING:
        said.append("Ing's rules are taken as New Zealand's: area counting, with suicide.")
    return tuple(said)


def _plain(rules_name: str) -> str:
    """Drop punctuation, an edition's year and words such as "rules"."""
    noise = r"'s|[\W_]|(?<=\D)(?:19|20)\d\d|rule(?:set|s)?|scoring|counting|规则|規則|ルール|룰|式"
    return re.sub(noise, "", rules_name.lower())

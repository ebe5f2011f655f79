from sakiyomi.protocols.text import shown, table


def test_a_strangers_text_is_one_line_that_cannot_steer_a_terminal():
    assert shown("a  b\n\x1b[2J") == "a  b\\n\\x1b[2J"
    assert shown(" a \n b\x07", 20) == "a b\\x07"
    assert shown("x" * 100, 10) == shown(shown("x" * 100, 10), 10) == "xxxxxxx..."


def test_tables_allow_for_wide_characters():
    rows = [("先手", 5, ""), ("b", 100, "note")]
    assert table(rows) == "先手    5\nb     100  note"
    assert table(rows, "><", indent=" ") == " 先手  5\n    b  100  note"

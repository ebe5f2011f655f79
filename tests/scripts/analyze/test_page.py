"""The review's page, in headless Chromium and Firefox. The reviews are made up, not searched."""

import re
from itertools import combinations

import pytest

from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.scripts.analyze.findings import Finding
from sakiyomi.scripts.analyze.page import page as page_of
from sakiyomi.scripts.analyze.verdicts import Review
from sakiyomi.scripts.boards.board import Valued
from sakiyomi.scripts.boards.records.read import parse_record
from support import browsers
from support.browsers import until

HOSTILE = "</script><img src=x onerror=document.title='broken'><!--$data"
GO = f"(;SZ[9]AP[foxwq]KM[50]PB[{HOSTILE}];B[ee];W[aa];B[ba];W[ii]C[{HOSTILE}];B[ab];W[hi])"
# Each has a record, Black's win rate after each move, and the candidates' lines after some.
GAMES = {
    "go": (GO, [50, 50, 70, 70, 82, 82, 82], {4: ["C3 G7 C7", "A8"]}),
    "shogi": (
        "startpos moves 7g7f 3c3d 8h2b+ 3a2b B*3c 2b3c 2g2f 8c8d",
        [50, 50, 50, 50, 50, 5, 5, 5, 12],
        {4: ["B*4e 6a5b 4e3d", "6i5h", "4i5h", "2h5h", "B*5h"]},
    ),
    "othello": ("f5d6c3d3c4f4", [50, 50, 50, 20, 32, 26, 26], {0: ["f5 f6"]}),
}
DESKTOP, PORTRAIT, LANDSCAPE = (1280, 800), (390, 664), (844, 340)


def canned(record, rates, lines):
    game = parse_record(record.encode())

    def finding(at, board):
        moves = [move for move in board.legal_moves() if [move] != game.moves[at : at + 1]]
        found = [list(map(board.parse, line.split())) for line in lines.get(at, ())]
        rate = abs(board.seat - rates[at] / 100)
        score = 1234 if board.game == "shogi" else None  # as wide as they come
        candidates = [
            Valued(Candidate(line[0], 123_456, rate, 1, False, tuple(line)), rate - n / 100, score)
            for n, line in enumerate(found or [[move] for move in moves[:3]])
        ]
        ownership = [0.8] * 81 if board.game == "go" else ()
        return Finding(rates[at] / 100, score, candidates, ownership)

    return Review(
        game, [finding(*pair) for pair in enumerate(game.boards)], range(len(rates)), "a toss"
    )


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for name, game in GAMES.items():
        (folder / f"{name}.html").write_bytes(page_of(name, canned(*game), plain=False))
    (folder / "elsewhere.html").write_text("<!doctype html><title>Elsewhere</title>")
    return folder


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def browser(request, tmp_path_factory):
    with getattr(browsers, request.param)(tmp_path_factory.mktemp("profile")) as started:
        yield started


@pytest.fixture
def visit(browser, pages, request):
    """Open a game's page anew, in Japanese whatever the fonts."""
    visits = []

    def visit(game, end="", size=DESKTOP):
        visits.append(game)
        browser.resize(*size)
        query = f"{request.node.name}-{len(visits)}".replace("[", "").replace("]", "")
        browser.visit(f"{(pages / f'{game}.html').as_uri()}?{query}{end}")
        browser.all("#letters:checked", "each.click()")
        return browser

    browser.log.clear()
    yield visit
    assert browser.log == []


def after(page, *keys):
    page.press(*keys)
    return page.text("#where")


def stones(page):
    return len(page.all(".stone-1")), len(page.all(".stone-2"))


def is_in_view(page, selector):
    width, height = page.evaluate("[innerWidth, innerHeight]")
    (box,) = page.boxes(selector)
    is_inside = box["top"] >= -1 and box["bottom"] <= height + 1 and box["right"] <= width
    return is_inside and box["width"] > 0


def test_the_keys_and_the_graph_move_the_board(visit):
    page = visit("go")
    assert page.text("#where") == "Start" and stones(page) == (0, 0)
    assert "corrected" in page.text("#notices")
    assert page.text("#engine") == "Sakiyomi reviewed it with a toss."
    assert after(page, "Right", "Right", "Right", "Left") == "Move 2 of 6: A9"
    assert after(page, "End") == "Move 6 of 6: H1" and stones(page) == (3, 2)  # one was taken
    page.click("#graph")
    assert page.text("#where") == "Move 3 of 6: B9" and stones(page) == (2, 1)
    assert page.all("#ticks span") == list("0123456")
    page.drag("#graph", by=(-page.boxes("#graph")[0]["width"] / 3, 0))
    assert page.text("#where") == "Move 1 of 6: E5" and page.evaluate("location.hash") == "#1"


def test_the_page_says_why_the_game_stops_early(browser, pages):
    review = canned("(;SZ[9];B[aa];W[aa];B[bb])", [50, 50], {})
    (pages / "foul.html").write_bytes(page_of("foul", review, plain=False))
    browser.visit((pages / "foul.html").as_uri())
    assert "move 2: illegal move white A9" in browser.text("#notices")


def test_the_address_holds_the_move_and_a_turning_points_number(visit):
    page = visit("go")
    length = page.evaluate("history.length")
    page.press("Right", "Right", "Right")
    assert page.evaluate("[location.hash, history.length]") == ["#3", length]
    assert page.all("#turning-points button") == ["2", "4"]
    page.click("#turning-points tr")
    assert page.evaluate("location.hash") == "#2" and page.text("#where") == "Move 2 of 6: A9"
    assert after(page, "Down") == "Move 4 of 6: J1" and page.evaluate("location.hash") == "#4"
    assert visit("go", "#4").text("#played") == "White played J1: 30% → 18%, mistake"
    for end, where in (("#999", "Move 6 of 6: H1"), ("#x", "Start")):
        page.evaluate(f"location.hash = '{end}'")
        until(lambda where=where: page.text("#where") == where)


def test_tab_goes_through_the_tables_and_other_keys_stay_the_browsers(visit):
    page = visit("othello")
    page.all("#last", "each.focus()")
    order = []
    for _ in range(5):
        page.press("Tab")
        order += page.all(":focus", "each.closest('[id]').id")
    assert order == ["candidates"] + ["turning-points"] * 3 + ["show-candidates"]
    page.all("#candidates button", "each.focus()")
    assert after(page, "Enter") == "Variation, 1 of 2: f5" and page.text(":focus") == "f5"
    for key in ("{key: 'F5'", "{key: 'f', ctrlKey: true", "{key: 'ArrowLeft', altKey: true"):
        event = f"new KeyboardEvent('keydown', {key}, bubbles: true, cancelable: true}})"
        assert page.all(":focus", f"each.dispatchEvent({event})") == [True]


def test_the_switches_agree_with_the_board_even_after_back(visit, pages):
    page = visit("go", "#6")
    assert page.all(".owner-1") and page.all(".best .candidate")
    page.click("#show-ownership")
    page.click("#show-candidates")
    assert not page.all(".owner-1, .candidate")
    page.visit((pages / "elsewhere.html").as_uri())
    page.back()
    until(lambda: page.all("#where") == ["Move 6 of 6: H1"])
    page.evaluate("new Promise((done) => setTimeout(done, 100))")  # forms are restored late
    is_on = page.all("#show-candidates, #show-ownership", "each.checked")
    assert is_on == [bool(page.all(".candidate")), bool(page.all(".owner-1"))]


def test_the_records_text_stays_text(visit, pages):
    page = visit("go", "#4")
    assert page.text("#black") == page.text("#comment") == HOSTILE and not page.all("img")
    assert not re.search(r"<(link|img|script src)|url\(|@import", (pages / "go.html").read_text())


def test_inside_a_line_the_text_is_about_the_line(visit):
    page = visit("go", "#4")
    assert after(page, "2") == "Variation, 1 of 1: A8"
    assert (page.text("#standing"), page.text("#comment")) == ("81%", "")
    assert after(page, "1") == "Variation, 3 of 3: C7" and page.text("#turn") == "White to play"
    assert after(page, "Left") == "Variation, 2 of 3: G7" and page.text("#turn") == "Black to play"
    assert page.text("#played .current") == "G7" and "played" not in page.text("#played")


def test_a_turning_point_leads_to_its_better_line(visit):
    page = visit("shogi")
    assert len(page.all(".piece")) == 40 and after(page, "Down") == "Move 5 of 8: ▲３三角"
    assert page.text("#played").startswith("Black played ▲３三角") and page.all(".played.blunder")
    assert after(page, "b") == "Variation, 1 of 3: ▲４五角"
    assert after(page, "Escape") == "Move 5 of 8: ▲３三角"
    page.click("#letters")
    assert page.text("#where") == "Move 5 of 8: B*3c" and page.text(".glyph") == "L"
    assert "better B*4e" in page.text("#turning-points")


def test_shogis_candidates_share_a_square_and_drops_show_their_piece(visit):
    page = visit("shogi", "#4")
    boxes = page.boxes(".candidate")
    assert len(boxes) == 5 and page.all(".drop") == ["角", "角"]
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert across <= 0 or min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"])


def test_a_candidate_turns_discs_over_and_they_are_counted(visit):
    page = visit("othello")
    assert page.text("#discs") == "Black 2 · White 2"
    page.click("#board .best .candidate")
    assert stones(page) == (4, 1) and page.text("#discs") == "Black 4 · White 1"


@pytest.mark.parametrize("size", [PORTRAIT, LANDSCAPE], ids=["portrait", "landscape"])
@pytest.mark.parametrize("game", GAMES)
def test_a_small_screen_keeps_the_board_in_view_and_cuts_no_verdict(visit, game, size):
    page = visit(game, size=size)
    assert is_in_view(page, "#board") and is_in_view(page, "nav")
    number = page.text("#turning-points tr:last-child button")
    page.click("#turning-points tr:last-child", "touch")
    until(lambda: page.text("#where").startswith(f"Move {number} "))
    assert is_in_view(page, "#board") and is_in_view(page, "nav")
    assert all(
        page.all("html, article, #turning-points td", "each.scrollWidth <= each.clientWidth")
    )
    page.click("#comparison tr", "touch")
    until(lambda: page.text("#where").startswith("Variation"))
    assert is_in_view(page, "#board") and is_in_view(page, "#leave")
    page.click("#leave", "touch")
    until(lambda: page.text("#where").startswith(f"Move {number} "))


def test_a_swipe_from_the_graph_changes_no_move_but_a_tap_does(visit):
    page = visit("go", size=PORTRAIT)
    page.drag("#graph", by=(60, -120), pointer="touch")
    assert page.text("#where") == "Start"
    page = visit("go", size=PORTRAIT)  # a tap on a page that still scrolls only stops it
    page.click("#graph", "touch")
    until(lambda: page.text("#where") == "Move 3 of 6: B9")


def luminance(color):
    parts = (int(part) / 255 for part in re.findall(r"\d+", color))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("game", ["go", "othello"])
def test_the_played_moves_ring_stands_out_in_light_and_dark(visit, game):
    page, grounds = visit(game), set()
    for change in (lambda: None, page.darken):
        change()
        grounds |= {*page.all("body", "getComputedStyle(each).backgroundColor")}
        (board,) = page.all("#board", "getComputedStyle(each).backgroundColor")
        for kind in ("sound", "inaccuracy", "mistake", "blunder"):
            stroke = f"(each.classList = 'played {kind}', getComputedStyle(each).stroke)"
            low, high = sorted(map(luminance, (board, *page.all(".played", stroke))))
            assert (high + 0.05) / (low + 0.05) >= 3, kind  # WCAG's least contrast for graphics
    assert len(grounds) == 2

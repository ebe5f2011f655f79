"""The review's page, in headless Chromium."""

import os
import re

import pytest

from support.commands import run
from support.outside import peer
from support.records import RECORDS

HOSTILE = "</script><img src=x onerror=document.title='broken'><!--$data"
GAMES = {
    "go": f"(;SZ[9]KM[7]PB[{HOSTILE}];B[ee];W[aa];B[ba];W[ii]C[{HOSTILE}];B[ab];W[hi])",
    "shogi": "startpos moves 7g7f 3c3d 8h3c+ 2b3c 2g2f",
    "othello": RECORDS["transcript"][0].decode(),
}


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = peer("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync window-size=1280,900"
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*flags.split(), *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(peer("chromedriver"))) as driver:
        yield driver


@pytest.fixture(scope="module")
def pages(browser, tmp_path_factory, compiled, compiled_shogi, compiled_othello):
    folder = tmp_path_factory.mktemp("pages")
    for name, text in GAMES.items():
        (folder / name).write_text(text)
    run("analyze", *GAMES, "--html=.", "--playouts=500", "--threads=1", "--seed=1", cwd=folder)
    return folder


class Page:
    def __init__(self, browser, file):
        from selenium.webdriver import ActionChains, Keys

        self.browser, self.keys, self.actions = browser, Keys, lambda: ActionChains(browser)
        browser.get(file.as_uri())

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        return self.all(selector)[0].text

    def set_letters(self, wanted):
        (box,) = self.all("#letters")
        if box.is_selected() != wanted:  # it starts checked where there is no Japanese font
            box.click()

    def press(self, *keys):
        self.actions().send_keys(*(getattr(self.keys, key, key) for key in keys)).perform()
        return self.text("#where")


@pytest.fixture
def page(browser, pages, request):
    yield Page(browser, pages / f"{request.param}.html")
    assert browser.get_log("browser") == []


def on(game):
    return pytest.mark.parametrize("page", [game], indirect=True)


@on("go")
def test_the_keys_and_the_graph_move_the_board(page):
    assert page.text("#where") == "Start" and not page.all(".stone-1")
    assert page.press("RIGHT", "RIGHT", "RIGHT", "LEFT") == "Move 2 of 6: A9"
    assert page.press("END") == "Move 6 of 6: H1"
    assert (len(page.all(".stone-1")), len(page.all(".stone-2"))) == (3, 2)  # one was taken
    page.all("#graph")[0].click()  # in its middle
    assert page.text("#where") == "Move 3 of 6: B9" and len(page.all(".stone-2")) == 1


@on("go")
def test_ownership_and_candidates_show_and_hide(page):
    page.press("END")
    assert len(page.all(".owner-1")) > len(page.all(".owner-2")) and page.all(".candidate.best")
    page.all("#show-ownership")[0].click()
    page.all("#show-candidates")[0].click()
    assert not page.all(".owner-1, .candidate")


@on("go")
def test_the_records_text_stays_text(page, pages):
    page.press("END", "LEFT", "LEFT")
    assert page.text("#black") == page.text("#comment") == HOSTILE and not page.all("img")
    assert not re.search(r"<(link|img|script src)|url\(|@import", (pages / "go.html").read_text())


@on("shogi")
def test_letters_can_stand_for_japanese(page):
    page.set_letters(True)
    assert page.press("RIGHT") == "Move 1 of 5: 7g7f" and page.text(".glyph") == "L"
    assert "8h3c+" in page.text("#turning-points")


@on("shogi")
def test_a_turning_point_leads_to_its_better_line(page):
    page.set_letters(False)
    assert len(page.all(".piece")) == 40 and page.press("DOWN") == "Move 2 of 5: △３四歩"
    assert page.text("#played").startswith("Played ▲３三角成") and page.all(".played.blunder")
    better = page.text("#candidates td")
    assert re.fullmatch(rf"Variation, 1 of \d: {better}", page.press("1"))
    assert page.press("ESCAPE") == "Move 2 of 5: △３四歩"


@on("othello")
def test_a_candidate_turns_discs_over(page):
    page.all(".candidate.best")[0].click()
    assert (len(page.all(".stone-1")), len(page.all(".stone-2"))) == (4, 1)

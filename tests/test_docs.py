import re

from sakiyomi.scripts.reference import page
from support.outside import ROOT

PAGES = [ROOT / "README.md", ROOT / "weights" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(file):
    headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_settings_reference_is_current():
    assert (ROOT / "docs" / "settings.md").read_text("utf-8") == page()


def test_links_lead_somewhere():
    for file in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", file.read_text("utf-8")):
            linked = file.parent / target if target else file
            assert linked.exists(), f"{file.name}: {target}"
            assert not anchor or anchor in anchors(linked), f"{file.name}: {target}#{anchor}"


def test_the_source_paths_that_pages_name_exist():
    pattern = r"(?<![\w/.-])(?:engine|protocols|scripts|weights|tests|docs|\.ci)/[\w/.-]*[\w/]"
    named = {(f.name, path) for f in PAGES for path in re.findall(pattern, f.read_text("utf-8"))}
    assert named
    assert not {(page, path) for page, path in named if not (ROOT / path).exists()}


def test_the_architecture_pages_tree_is_the_sources():
    tree = (
        (ROOT / "docs" / "architecture.md").read_text("utf-8").split("```text")[1].split("```")[0]
    )
    shown, folders = set(), [ROOT]
    for indent, names in re.findall(r"^( *)(\S+(?: \S+)*)", tree, re.MULTILINE):
        depth = len(indent) // 2
        paths = [folders[depth] / name for name in names.split()]
        folders[depth + 1 :] = paths[:1]
        shown.update(paths)
    assert not {path for path in shown if not path.exists()}
    layers = [ROOT / layer for layer in ("engine", "protocols", "scripts")]
    assert {init.parent for layer in layers for init in layer.glob("*/__init__.py")} <= shown


def test_the_weights_page_lists_the_shipped_files():
    listed = re.findall(r"^\| `(\S+)` \|", PAGES[1].read_text("utf-8"), re.MULTILINE)
    assert set(listed) == {file.name for file in ROOT.glob("weights/*.*z")}


def test_the_product_names_no_folder_beside_the_clone():
    for file in [*PAGES, *ROOT.glob("engine/**/*.py")]:
        assert "../shared" not in file.read_text("utf-8"), file


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r".*bin/pytest", (ROOT / "README.md").read_text("utf-8"))
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()

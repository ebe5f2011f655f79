import re

from sakiyomi.scripts.reference import page
from support.outside import ROOT


def test_the_settings_reference_is_current():
    assert (ROOT / "docs" / "settings.md").read_text("utf-8") == page()


def test_links_lead_somewhere():
    for file in [ROOT / "README.md", ROOT / "weights" / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", file.read_text("utf-8")):
            assert (file.parent / target).exists(), f"{file.name}: {target}"


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r".*bin/pytest", (ROOT / "README.md").read_text("utf-8"))
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()

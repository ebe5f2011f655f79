import click
import pytest
from click.testing import CliRunner

from sakiyomi.scripts.main import main
from support.commands import run


def commands(command=main, path=()):
    yield path
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), (*path, name))


@pytest.mark.parametrize("path", list(commands()), ids=" ".join)
def test_every_command_shows_an_example_of_itself(path):
    text = " ".join(CliRunner().invoke(main, [*path, "--help"]).output.split())
    assert " ".join(("sakiyomi", *path)) in text.partition("Example")[2]


def test_reproduce_lists_the_papers():
    done = CliRunner().invoke(main, ["reproduce"])
    papers = [path[1] for path in commands() if path[:1] == ("reproduce",) and path[1:]]
    assert done.exit_code == 0 and len(papers) == 5
    for paper in papers:
        assert paper in done.output.splitlines()
        usage = CliRunner().invoke(main, ["reproduce", paper, "--help"]).output
        assert "--scale" in usage and "--output" in usage


@pytest.mark.parametrize(
    ("words", "completion"),
    [
        ("an", "plain,analyze"),
        ("play sh", "plain,shogi"),
        ("play go --level beg", "plain,beginner"),
        ("gtp --weights w", "file,w"),
        ("gtp --preset u", "plain,uct-balancing"),
        ("play daifugo --preset g", "plain,glicine"),
        ("usi --set decl", "plain,declare="),
        ("analyze --set merc", "plain,mercy="),
    ],
)
def test_the_shell_completes(words, completion, monkeypatch):
    monkeypatch.setenv("_SAKIYOMI_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"sakiyomi {words}")
    monkeypatch.setenv("COMP_CWORD", str(len(words.split())))
    assert run().stdout.split() == [completion]


@pytest.mark.parametrize("paper", ["go-maximum-likelihood", "shogi-evaluation-playouts"])
def test_the_papers_scale_says_which_data_it_lacks(paper):
    done = CliRunner().invoke(main, ["reproduce", paper, "--scale=paper"])
    assert done.exit_code == 1 and "--scale paper needs" in done.output
    assert "https://" in CliRunner().invoke(main, ["reproduce", paper, "--help"]).output

"""Runs the examples in README.md and docs/.

The fenced blocks of a page run in order, in one empty directory that has examples/ and build/:

    sh      by `bash -e`, with `dyhel` on the path
    python  in one namespace for the page
    yaml    must be a valid card; if its first line is `# NAME.yaml`, it is saved under that name
    c       compiled, and run if it has a main()

A line `<!-- not run -->` directly above a block exempts it. Output and formulae are tagged `text`.
"""

import re
import shutil
import subprocess
import textwrap
from pathlib import Path

import pytest
import yaml
from support import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^( *<!-- not run -->\n)?( *)```(\w*)\n(.*?)^\2```$", re.M | re.S)
ALIASES = {"bash": "sh", "shell": "sh", "py": "python", "yml": "yaml"}


def execute(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


def run_sh(code, state):
    execute("bash", "-e", "-o", "pipefail", "-c", code)


def run_python(code, state):
    exec(code, state)


def run_yaml(code, state):
    if named := re.match(r"# ([\w.-]+\.yaml)\n", code):
        Path(named[1]).write_text(code)
    Path(".card.yaml").write_text(code)
    given = yaml.safe_load(code)
    required = {"boson": "Z", "sqrt_s": 8000}
    supplied = [f"--set={key}={value}" for key, value in required.items() if key not in given]
    execute("dyhel", "convert", ".card.yaml", *supplied)


def run_c(code, state):
    Path(".example.c").write_text(code)
    compiler = ["cc", "-std=c11", "-Wall", "-Werror", f"-I{ROOT}/include", "-include", "dyhel.h"]
    if "main(" not in code:
        execute(*compiler, "-Wno-unused-function", "-fsyntax-only", ".example.c")
        return
    linking = [f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-ldyhel", "-lm"]
    execute(*compiler, ".example.c", *linking, "-o", ".example")
    execute("./.example")


RUNNERS = {"sh": run_sh, "python": run_python, "yaml": run_yaml, "c": run_c}


def run_page(name, text):
    state = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        exempt, _, language, code = block.groups()
        runner = RUNNERS.get(ALIASES.get(language, language))
        if runner is not None and not exempt:
            try:
                runner(textwrap.dedent(code), state)
            except Exception as failure:
                line = text.count("\n", 0, block.start()) + 1
                raise AssertionError(f"{name}:{line}: the example fails: {failure}") from failure


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, scratch):
    shutil.copytree(ROOT / "examples", "examples")
    Path("build").symlink_to(BUILD)
    run_page(page.name, page.read_text())


@pytest.mark.parametrize(
    "example",
    ["sh\nfalse | cat\ntrue", "python\n1 / 0", "yaml\nbosun: Z", "c\nint main(void) { return 1; }"],
)
def test_a_broken_example_is_caught(example, scratch):
    run_page("page", f"<!-- not run -->\n```{example}\n```\n")
    with pytest.raises(AssertionError, match="page:2: the example fails"):
        run_page("page", f"Text\n```{example}\n```\n")


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", BLOCK.sub("", page.read_text()), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_sources_name_only_pages_that_exist():
    folders = (
        "bench",
        "cli",
        "derivation",
        "docs/figures",
        "fuzz",
        "include",
        "python",
        "src",
        "tests",
    )
    for source in (path for name in folders for path in (ROOT / name).rglob("*")):
        if source.suffix in (".c", ".h", ".py", ".sh"):
            for page in re.findall(r"docs/[\w-]+\.md", source.read_text()):
                assert (ROOT / page).exists(), source

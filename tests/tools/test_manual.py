"""The manual's lists are those of the code, and its links lead somewhere."""

import re

import pytest

from manual import NOT_RUN, PAGES, anchors, commands, links, read
from program import ROOT

# Each string of the sources, with adjacent literals joined.
LITERAL = r'"(?:[^"\\\n]|\\.)*"'
MESSAGES = ["".join(part[1:-1] for part in re.findall(LITERAL, found))
            for path in (ROOT / "source").rglob("*.cc")
            for found in re.findall(rf"(?:{LITERAL}\s*)+", path.read_text("utf-8"))]
LISTED = [words for line in (ROOT / "doc" / "warnings.md").read_text("utf-8").splitlines()
          if line.startswith("| `") for words in re.findall("`(.*?)`", line.split(" | ")[0])]


def test_each_warning_is_listed():
    warnings = [message for message in MESSAGES if re.search(r"Warning: \S", message)]
    assert len(warnings) > 15
    assert [text for text in warnings if not any(words in text for words in LISTED)] == []


def test_each_listed_line_can_be_printed():
    assert len(LISTED) > 25
    assert [words for words in LISTED if not any(words in text for text in MESSAGES)] == []


def test_the_gallery_has_each_example():
    gallery = (ROOT / "doc" / "gallery.md").read_text("utf-8")
    listed = re.findall(r"^\| `(\w+\.prm)` \|", gallery, re.M)
    assert sorted(listed) == sorted(path.name for path in (ROOT / "parameter_files").glob("*.prm"))


def linked_file(page, link):
    name = link.partition("#")[0]
    return ((ROOT / page).parent / name).resolve() if name else ROOT / page


@pytest.mark.parametrize("page", PAGES)
def test_no_link_is_broken(page):
    for link in links(page):
        file, section = linked_file(page, link), link.partition("#")[2]
        assert file.exists(), link
        assert not section or section in anchors(file), link


def test_the_readme_lists_each_page():
    listed = {linked_file("README.md", link) for link in links("README.md")}
    assert [page for page in PAGES[1:] if ROOT / page not in listed] == []


def test_each_picture_is_shown():
    shown = {linked_file(page, link) for page in PAGES for link in links(page)}
    assert set((ROOT / "doc" / "images").iterdir()) - shown == set()


def test_the_tutorial_and_the_guides_leave_no_command_out():
    """Whatever their blocks say to run is found, and is not among the exceptions."""
    first_pages = read("README.md").partition("### Tutorial")[2].partition("### Reference")[0]
    pages = set(re.findall(r"\((doc/\w+\.md)\)", first_pages))
    assert len(pages) > 5
    for page in pages:
        found = list(commands(page))
        assert found and all(command.is_run() for command in found), page
        for line in re.findall(r"^ *(contrib/.*)", read(page), re.M):
            assert any(line in command.text for command in found), line


def test_each_exception_is_needed_and_names_only_tests_that_exist():
    everything = [str(command) for page in PAGES for command in commands(page)]
    for pattern, reason in NOT_RUN.items():
        assert any(re.search(pattern, text) for text in everything), pattern
        assert all((ROOT / name).exists() for name in re.findall(r"tests/\S+\.py", reason)), reason

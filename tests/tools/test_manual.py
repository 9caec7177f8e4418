"""The manual's lists are those of the code."""

import re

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

import re
from importlib.metadata import version

from ruamel.yaml import YAML

from reassess.book.layout import ROOT

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_example_prints_what_the_readme_shows(capsys):
    code, output = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", README, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == output


def test_its_links_lead_to_files():
    links = re.findall(r"\]\(([^):]+)\)", README)
    assert links
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_citation_names_this_version():
    citation = YAML(typ="safe").load(ROOT / "CITATION.cff")
    bibliography = (ROOT / "chapters" / "bibliography.md").read_text(encoding="utf-8")
    assert citation["version"] == version("reassess")
    assert f"*{citation['title']}.* Version {citation['version']}" in bibliography

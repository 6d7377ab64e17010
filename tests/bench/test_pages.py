"""The benchmark's tables in the manual."""

import pytest

from bench import pages
from bench.report import Over, Table

PAGE = """Before.
<!-- bench: overview joins -->
stale
<!-- /bench -->
Between.
<!-- bench: joins -->
<!-- /bench -->
"""


@pytest.fixture
def page(tmp_path):
    (tmp_path / "page.md").write_text(PAGE)
    return tmp_path / "page.md"


def save_joins(folder, faults=()):
    table = Table("Joins", ["Case", "Time (s)"], [["large", Over(10)]])
    table.compare("Time", "slow", 2.0, Over(10))
    table.compare("Time", "fast", 2.0, 1.0)
    table.compare("Time", "absent", 2.0, None)
    table.compare("Memory", "slow", 100.0, Over(300), "MB")
    pages.Record(table, "joins --cpu", {}, list(faults)).save(folder / "joins.json")


def test_blocks_are_renewed_and_the_overview_shows_the_worst_case(page):
    save_joins(page.parent)
    assert pages.rewrite(page, page.parent) == []
    text = page.read_text()
    assert text.startswith("Before.\n") and "\nBetween.\n" in text and "stale" not in text
    assert "| Time | 2 s | fast | 1 s | 0.5 |" in text and "absent" not in text
    assert "| Memory | 100 MB | slow | > 300 MB | > 3 |" in text
    assert 'BENCH_FLAGS="joins --cpu"' in text and "| large | > 10 |" in text
    pages.rewrite(page, page.parent)
    assert page.read_text() == text


def test_a_page_is_left_whole_if_a_result_is_missing_or_faulty(page):
    assert pages.rewrite(page, page.parent) == ["joins"]
    save_joins(page.parent, ["the answers differ"])
    assert pages.rewrite(page, page.parent) == ["joins"]
    assert page.read_text() == PAGE


def test_an_optional_table_without_a_result_is_kept(page):
    costly = "<!-- bench: costly -->\nmeasured once\n<!-- /bench -->\n"
    page.write_text(PAGE + costly)
    save_joins(page.parent)
    assert pages.rewrite(page, page.parent, {"costly"}) == []
    assert "stale" not in page.read_text() and page.read_text().endswith(costly)

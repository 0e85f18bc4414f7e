"""Puts a table into a Markdown page."""

from pathlib import Path

HARDWARE = Path(__file__).parent.parent
START = "<!-- generated: hardware/draw -->\n"
END = "<!-- end -->\n"


def fill_in(page: Path, rows: list[list[str]]) -> None:
    """Replaces what stands between the page's two marks. The first row is the heading."""
    before, rest = page.read_text("utf-8").split(START)
    lines = [f"| {' | '.join(row)} |\n" for row in rows]
    lines.insert(1, "|---" * len(rows[0]) + "|\n")
    page.write_text(before + START + "".join(lines) + END + rest.split(END)[1], "utf-8")

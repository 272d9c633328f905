"""Small surveys, and a report's page as a tree that a test can ask about."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import pandas as pd

from mht_cli.api.report import report

WORKED_EXAMPLE = {"a": [2750, 900, 439, 255], "b": [2075, 765, 429, 288]}
ODD_LABELS = ["<script>alert(1)</script>", '</text></svg>"><b>&amp;', "_$x^2$ $\\frac{$ {{ 7*7 }} 失業者 לא מועסק"]


def survey(counts, **columns):
    rows = [(label, effort, n) for label, row in counts.items() for effort, n in enumerate(row, 1)]
    return pd.DataFrame(rows, columns=["class", "attempts", "n"]).assign(**columns)


def page_of(frame, **options):
    effort = {} if options.keys() & {"waves", "model"} else {"max_attempts": int(frame["attempts"].max())}
    return Page(report(frame, count="n", **effort | options).html)


def text_of(element):
    return " ".join("".join(element.itertext()).split())


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.builder = html, TreeBuilder()
        self.feed(html)
        self.root = self.builder.close()
        self.text = text_of(self.root.find("body"))

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        if tag in {"meta", "link"}:
            self.builder.end(tag)

    def handle_endtag(self, tag):
        assert self.builder.end(tag).tag == tag

    def handle_data(self, data):
        self.builder.data(data)

    def texts(self, path):
        return [text_of(element) for element in self.root.iterfind(path)]

    def table(self, title):
        """The rows of the first table with this title, its headings first."""
        found = next(each for each in self.root.iter("table") if text_of(each.find("caption")).startswith(title))
        return [[text_of(cell) for cell in row] for row in found.iter("tr")]

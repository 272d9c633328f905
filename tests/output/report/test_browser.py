"""The page as Chromium lays it out. It runs no script, so a frame around it takes the measurements."""

import html
import json
import re

import pytest

from scripts.browser import CHROMIUM, browse

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")

MEASURE = """
onload = () => {
  const measures = [...document.querySelectorAll("iframe")].map(({ contentDocument: page }) => {
    const all = (selector) => [...page.querySelectorAll(selector)];
    const pixels = (text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
    const outside = (text) => {
      const inner = text.getBoundingClientRect(), outer = text.closest("svg").getBoundingClientRect();
      return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
    };
    return {
      sideways: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      scrolling_tables: all(".scroll").filter((box) => box.scrollWidth > box.clientWidth).length,
      smallest_text: Math.min(...all("svg text").map(pixels)),
      cut_off: all("svg text").filter(outside).map((text) => text.textContent),
      labels: all("svg text").map((text) => text.textContent),
      scripts: page.scripts.length,
    };
  });
  document.body.textContent = JSON.stringify(measures);
};
"""


def test_both_pages_fit_a_phone_and_a_desk(odd_page, odd_analysis, tmp_path):
    pages = [html.escape(page.html) for page in (odd_page, odd_analysis)]
    frames = "".join(f'<iframe width="{width}" srcdoc="{page}"></iframe>' for width in (375, 900) for page in pages)
    harness = tmp_path / "frames.html"
    harness.write_text(f'<meta charset="utf-8"><script>{MEASURE}</script><body>{frames}', encoding="utf-8")
    screens = json.loads(html.unescape(re.search("<body>(.*)</body>", browse(harness, "--dump-dom"), re.S)[1]))
    for screen in screens:
        assert screen["sideways"] == screen["scripts"] == 0
        assert screen["smallest_text"] >= 9
        assert screen["cut_off"] == []
        assert "<script>alert(1)</script>" in screen["labels"]
    assert [desk["scrolling_tables"] for desk in screens[2:]] == [0, 0]

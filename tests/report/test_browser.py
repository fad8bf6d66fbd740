"""The report as headless Chromium lays it out."""

import os
import shutil
from itertools import combinations

import pytest

from hubopt.plots import write_report

pytestmark = pytest.mark.browser

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
)
VISIBLE_TEXTS = """
return [...document.querySelectorAll("svg[role=img]")].filter(svg => svg.getBoundingClientRect().width)
  .map(svg => ({
    box: svg.getBoundingClientRect().toJSON(),
    texts: [...svg.querySelectorAll("text")].map(text => ({
      text: text.textContent,
      size: parseFloat(getComputedStyle(text).fontSize)
        * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b),
      ...text.getBoundingClientRect().toJSON(),
    })),
  }));
"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium, driver = (
        shutil.which("chromium") or shutil.which("chromium-browser"),
        shutil.which("chromedriver"),
    )
    if not (chromium and driver):
        pytest.skip("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (
        *FLAGS,
        f"--user-data-dir={tmp_path_factory.mktemp('profile')}",
        *["--no-sandbox"] * as_root,
    ):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def show(browser, result, folder, width):
    if isinstance(result, str):
        (folder / "report.html").write_text(result, "utf-8")
    else:
        write_report(result, folder / "report.html")
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get((folder / "report.html").as_uri())


def overlap(a, b):
    """By more than the empty pixel at the edge of a text's box."""
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > 1 and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 1


@pytest.mark.parametrize("width", [1200, 375])
@pytest.mark.parametrize("case", ["planned", "trade_off", "crowded", "oddly_named"])
def test_the_page_is_readable(browser, request, tmp_path, case, width):
    show(browser, request.getfixturevalue(case), tmp_path, width)
    assert_readable(browser, width)


@pytest.mark.parametrize("width", [1200, 375])
@pytest.mark.parametrize(
    ("case", "keys"), [("by_hubs_and_price", ["p", "fuel_price"]), ("by_odd_names", ["open"])]
)
def test_the_scenarios_are_readable(browser, request, side_by_side, tmp_path, case, keys, width):
    show(browser, side_by_side(request.getfixturevalue(case), *keys), tmp_path, width)
    assert_readable(browser, width)
    coasts = browser.execute_script(
        "return [...document.querySelectorAll('#land')].map(g => g.getBBox().width)"
    )
    assert len(coasts) > 4
    assert min(coasts) > 100


def assert_readable(browser, width):
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    charts = browser.execute_script(VISIBLE_TEXTS)
    assert len(charts) >= 2
    for chart in charts:
        texts, box = chart["texts"], chart["box"]
        assert [(a["text"], b["text"]) for a, b in combinations(texts, 2) if overlap(a, b)] == []
        assert [
            t["text"] for t in texts if t["left"] < box["left"] - 1 or t["right"] > box["right"] + 1
        ] == []
        assert min(text["size"] for text in texts) >= 9


@pytest.mark.parametrize("width", [1200, 375])
@pytest.mark.parametrize("case", ["improved", "crowded"])
def test_every_hub_is_named_on_the_map(browser, request, tmp_path, case, width):
    result = request.getfixturevalue(case)
    show(browser, result, tmp_path, width)
    assert {text["text"] for text in browser.execute_script(VISIBLE_TEXTS)[0]["texts"]} >= set(result.hubs)


def test_names_stay_text(browser, oddly_named, odd_names, tmp_path):
    show(browser, oddly_named, tmp_path, 1200)
    assert browser.title == f"Hub network: {odd_names[0]}"
    assert browser.find_element("class name", "answer").text == f"7 hubs: {', '.join(odd_names)}"
    assert browser.find_elements("tag name", "img") == []


def test_pointing_at_a_dot_names_it(browser, placed, tmp_path):
    show(
        browser, placed([[0, 0], [9, 1], [5, 4], [2, 3]], 1, ["Hub", "East", "North", "West"]), tmp_path, 1200
    )
    dots = browser.execute_script("""
        return [...document.querySelectorAll(".on-wide use:has(title)")].map(dot => {
          dot.scrollIntoView({block: "center"});
          const box = dot.getBoundingClientRect(), x = box.x + box.width / 2;
          return [x, document.elementFromPoint(x, box.y + box.height / 2).textContent];
        });""")
    served = [f"{name}, served by Hub" for name in ("West", "North", "East")]
    assert [tip for _, tip in sorted(dots)] == ["Hub Hub: 4 centers"] * 2 + served

"""The figures with sliders, in a browser that can reach nothing but the site."""

import math
import re

import numpy as np
import pytest
from scipy import integrate, stats

from reassess.book.sliders import Line, Panel, Slider, View, show_sliders
from reassess.errors import InputError

PAGES = "methods/updating", "methods/surrogates", "practice/proof-load", "studies/corroding-slab"
CONTRAST = """figure => {
    const light = colour => {
        const [r, g, b] = colour.match(/[\\d.]+/g).map(x => (x / 255) ** 2.2);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    let behind = figure;
    while (getComputedStyle(behind).backgroundColor == 'rgba(0, 0, 0, 0)')
        behind = behind.parentNode;
    const pair = [getComputedStyle(behind).backgroundColor,
        getComputedStyle(figure.querySelector('text')).fill].map(light);
    return pair[1] / pair[0];
}"""


@pytest.fixture
def figure_on(page, origin):
    def opened(name):
        page.goto(f"{origin}chapters/{name}.html")
        page.wait_for_selector(".sliders .panels polyline", state="attached")
        return page.locator(".sliders")

    return opened


def numbers_at(figure, *positions):
    for slider, position in zip(figure.get_by_role("slider").all(), positions, strict=True):
        slider.fill(str(position))
    text = figure.locator(".live p").inner_text().replace("−", "-")
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?", text)]


@pytest.mark.slow
@pytest.mark.parametrize("width", [360, 1366])
@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", PAGES)
def test_each_slider_changes_its_figure(page, figure_on, name, theme, width):
    page.set_viewport_size({"width": width, "height": 740})
    page.emulate_media(color_scheme=theme)
    figure = figure_on(name)
    panels, sentence = figure.locator(".panels"), figure.locator(".live p")
    assert page.evaluate("document.documentElement.dataset.theme") == theme
    contrast = figure.evaluate(CONTRAST)
    assert contrast > 7 if theme == "dark" else contrast < 1 / 7
    sliders = figure.get_by_role("slider").all()
    assert sliders
    for slider in sliders:
        seen = [(panels.screenshot(), sentence.inner_text())]
        slider.press("ArrowRight")
        seen.append((panels.screenshot(), sentence.inner_text()))
        slider.click(position={"x": slider.bounding_box()["width"] - 3, "y": 10})
        seen.append((panels.screenshot(), sentence.inner_text()))
        assert [len(set(kind)) for kind in zip(*seen, strict=True)] == [3, 3]
        assert slider.get_attribute("aria-valuetext") in sentence.inner_text()
    box = figure.bounding_box()
    assert box["x"] + box["width"] <= width
    assert page.errors == []


@pytest.mark.slow
@pytest.mark.parametrize("name", PAGES)
def test_print_has_the_still_figure_of_the_starting_position(page, figure_on, name):
    figure = figure_on(name)
    image, start = figure.locator("img"), figure.locator(".live p").inner_text()
    assert not image.is_visible()
    page.emulate_media(media="print")
    assert image.is_visible()
    assert figure.inner_text().strip() == start


def test_the_cores_index_is_that_of_a_student_t_against_a_gumbel(figure_on):
    n, mean, beta = numbers_at(figure_on("methods/updating"), 5, 1)
    (m0, v0), (m1, v1) = (
        (math.log(x) - math.log1p(cov**2) / 2, math.log1p(cov**2))
        for x, cov in ((30, 0.2), (mean, 0.12))
    )
    squares = 10 * v0 + (n - 1) * v1 + 3 * n / (3 + n) * (m1 - m0) ** 2
    spread = math.sqrt(squares / (10 + n) * (1 + 1 / (3 + n)))
    strength = stats.t(10 + n, (3 * m0 + n * m1) / (3 + n), spread)
    scale = 200 * 6**0.5 / math.pi
    load = stats.gumbel_r(1000 - np.euler_gamma * scale, scale)
    pf = integrate.quad(lambda q: load.pdf(q) * strength.cdf(math.log(q / 90)), 300, 6000)[0]
    assert (n, mean, beta) == (8, 24, pytest.approx(-stats.norm.ppf(pf), abs=0.006))


def test_the_formats_errors_are_those_by_hand(figure_on):
    _, _, lognormal, _, _, ecov, _, _ = numbers_at(figure_on("methods/surrogates"), 4, 4)
    area, strength = np.random.default_rng(1).normal(1, 0.1, (2, 4_000_000))
    true = np.quantile(200 * area * strength, stats.norm.cdf(-3.04))
    by_hand = [100 * (x / true - 1) for x in (129.96, 102.92)]
    assert [lognormal, ecov] == pytest.approx(by_hand, abs=0.7)


def test_the_slabs_index_is_that_of_openturns(figure_on):
    assert numbers_at(figure_on("studies/corroding-slab"), 0, 10)[:3] == [15, 1.39, 50]


def test_a_higher_proof_load_gains_and_risks_more(figure_on):
    figure = figure_on("practice/proof-load")
    _, risks, before, after = np.transpose([numbers_at(figure, at) for at in (8, 12, 16, 20)])
    assert (np.diff(risks) > 0).all()
    assert (np.diff(after) > 0).all()
    # What fails in service after a test that it stood would have failed without that test too.
    assert (stats.norm.sf(after) * (1 - risks / 100) <= 1.02 * stats.norm.sf(before)).all()


@pytest.mark.parametrize(
    ("start", "y", "cause"), [(3, 1.0, "starts at none"), (1, math.nan, "no number")]
)
def test_a_faulty_figure_is_refused(start, y, cause):
    view = View([Panel("x", "y", [Line("a", [0, 1], [0, y])])], "")
    with pytest.raises(InputError, match=cause):
        show_sliders(lambda at: view, [Slider("s", [1, 2], start)], "")

// Draws the figures of reassess.book.sliders. The page holds every position, so nothing is computed
// or fetched here.
(() => {
  const HEIGHT = 230;
  const MARGIN = { left: 52, right: 14, top: 10, bottom: 42 };

  function add(parent, tag, attributes = {}, text = "") {
    const isDrawn = tag === "svg" || parent instanceof SVGElement;
    const child = isDrawn
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
    child.textContent = text;
    return parent.appendChild(child);
  }

  const shown = (number) => String(number).replace("-", "−");

  function scale({ ticks }, from, to) {
    return (value) => from + ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (to - from);
  }

  function drawPanel(svg, panel, lines, classOf) {
    const [left, right] = [MARGIN.left, svg.clientWidth - MARGIN.right];
    const [top, bottom] = [MARGIN.top, HEIGHT - MARGIN.bottom];
    const [x, y] = [scale(panel.x, left, right), scale(panel.y, bottom, top)];
    svg.replaceChildren();
    for (const tick of panel.x.ticks) {
      add(svg, "path", { class: "grid", d: `M${x(tick)} ${top}V${bottom}` });
      add(svg, "text", { x: x(tick), y: bottom + 17 }, shown(tick));
    }
    for (const tick of panel.y.ticks) {
      add(svg, "path", { class: "grid", d: `M${left} ${y(tick)}H${right}` });
      add(svg, "text", { class: "beside", x: left - 6, y: y(tick) + 4 }, shown(tick));
    }
    add(svg, "text", { x: (left + right) / 2, y: HEIGHT - 6 }, panel.x.label);
    add(svg, "text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, panel.y.label);
    for (const line of lines) {
      const points = line.x.map((value, i) => `${x(value)},${y(line.y[i])}`).join(" ");
      add(svg, "polyline", { class: classOf(line.label), points });
      if (line.dot.length) {
        add(svg, "circle", { class: classOf(line.label), cx: x(line.dot[0]), cy: y(line.dot[1]), r: 4.5 });
      }
    }
  }

  function addSlider(parent, { label, values, start }) {
    const row = add(parent, "label");
    add(row, "span", {}, label);
    const range = { type: "range", min: 0, max: values.length - 1, value: values.indexOf(start) };
    const input = add(row, "input", { ...range, autocomplete: "off", "aria-label": label });
    return { values, input, output: add(row, "span", { "aria-hidden": true }) };
  }

  function bringToLife(figure) {
    const grid = JSON.parse(figure.dataset.grid);
    const classOf = (label) =>
      grid.labels.includes(label) ? `line-${grid.labels.indexOf(label)}` : "guide";
    const live = add(figure, "div", { class: "live" });
    const sliders = grid.sliders.map((slider) => addSlider(live, slider));
    const panels = add(live, "div", { class: "panels" });
    const drawings = grid.panels.map(({ x, y }) =>
      add(panels, "svg", { height: HEIGHT, role: "img", "aria-label": `${y.label} against ${x.label}` }),
    );
    const legend = add(live, "div", { class: "legend" });
    for (const label of new Set(grid.views[0].lines.flat().map((line) => line.label))) {
      const key = add(legend, "span");
      const sample = add(key, "svg", { width: 28, height: 10, "aria-hidden": true });
      add(sample, "polyline", { class: classOf(label), points: "0,5 24,5" });
      key.append(label);
    }
    const sentence = add(live, "p", { "aria-live": "polite" });

    function draw() {
      let position = 0; // in the list of views, through which the last slider moves fastest
      for (const { values, input, output } of sliders) {
        position = position * values.length + input.valueAsNumber;
        output.textContent = shown(values[input.valueAsNumber]);
        input.setAttribute("aria-valuetext", output.textContent);
      }
      const view = grid.views[position];
      drawings.forEach((svg, i) => drawPanel(svg, grid.panels[i], view.lines[i], classOf));
      sentence.textContent = view.sentence;
    }

    live.addEventListener("input", draw);
    // After Back, a browser may put the handles where they were, and tell nobody.
    window.addEventListener("pageshow", () => setTimeout(draw));
    new ResizeObserver(draw).observe(panels); // which also draws it for the first time
  }

  document.querySelectorAll(".sliders").forEach(bringToLife);
})();

// Draws the frame that the controls point at. Every number comes from the table that grid.py made.
import { add, withData } from "./dom.js";

const POINTERS = {
  x: "m-5,-5l10,10m0,-10l-10,10",
  "+": "m-7,0h14m-7,-7v14",
  1: "v7v-7l6,-4l-6,4l-6,-4",
  2: "v-7v7l6,4l-6,-4l-6,4",
};
const MARKERS = { o: "m-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0", s: "m-3,-3h6v6h-6z" };

// A null among the points lifts the pen.
function drawSeries(parent, style, points) {
  const mark = POINTERS[style.shape] || MARKERS[style.shape];
  const steps = points.map((point, k) =>
    !point ? "" : mark ? `M${point}${mark}` : `${points[k - 1] ? "L" : "M"}${point}`);
  add(parent, "path", {
    d: steps.join(""),
    class: style.shape === "area" || style.shape in MARKERS ? "series filled" : "series",
    style: `--colour: ${style.colour === "#000000" ? "currentColor" : style.colour}; --width: ${style.width}px`,
    opacity: style.opacity,
    "stroke-width": style.width,
    "stroke-dasharray": style.dashes || "none",
  });
}

// The labels were placed for a chart of one size. On a smaller one, any that would cover another is left out.
function drawLabels(plot, labels, x, y) {
  const texts = labels.map(([words, colour, across, up, angle]) =>
    add(plot, "text", {
      class: "line-label",
      style: `--colour: ${colour}`,
      transform: `translate(${x(across)},${y(up)}) rotate(${-angle})`,
    }, words));
  const boxes = texts.map((text) => text.getBoundingClientRect()), taken = [];
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  boxes.forEach((box, k) => (taken.some((other) => overlap(box, other)) ? texts[k].remove() : taken.push(box)));
}

function drawChart(svg, series, [across, up, labels], columns) {
  const width = svg.clientWidth, height = svg.clientHeight;
  const em = parseFloat(getComputedStyle(svg).fontSize); // the margins grow with the reader's font
  const left = 4.3 * em, top = 0.7 * em, wide = Math.max(1, width - left - 1.5 * em), tall = height - top - 3.5 * em;
  const crowded = wide < 2.8 * em * across.ticks.length;
  const share = ({ limits: [low, high], log }, value) =>
    log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  const x = (value) => share(across, value) * wide, y = (value) => (1 - share(up, value)) * tall;
  svg.replaceChildren();
  for (const tick of across.ticks.filter((_, k) => !crowded || k % 2 === 0)) {
    add(svg, "path", { d: `M${left + x(tick)},${top}v${tall}`, class: "grid" });
    add(svg, "text", { x: left + x(tick), y: top + tall + 1.3 * em, "text-anchor": "middle" }, tick);
  }
  for (const tick of up.ticks) {
    add(svg, "path", { d: `M${left},${top + y(tick)}h${wide}`, class: "grid" });
    add(svg, "text", { x: left - 5, y: top + y(tick) + em / 3, "text-anchor": "end" }, tick);
  }
  add(svg, "text", { x: left + wide / 2, y: height - em / 2, "text-anchor": "middle" }, across.label);
  add(svg, "text", { transform: `translate(${1.1 * em},${top + tall / 2}) rotate(-90)`, "text-anchor": "middle" }, up.label);
  const box = { x: left, y: top, width: wide, height: tall };
  add(svg, "rect", { ...box, fill: "none", stroke: "currentColor" });
  const plot = add(svg, "svg", box);
  series.forEach((style, k) => {
    const [xs, ys] = columns.slice(2 * k, 2 * k + 2);
    drawSeries(plot, style, xs.map((value, n) => (value === null || ys[n] === null ? null : [x(value), y(ys[n])])));
  });
  drawLabels(plot, labels, x, y);
}

// Returns functions that read the control's stop and put it back.
function addControl(panel, { label, kind, stops, start }) {
  const row = add(panel, "label");
  add(row, "span", {}, label);
  if (kind === "checkbox") {
    const box = add(row, "input", { type: kind, autocomplete: "off" });
    return { read: () => Number(box.checked), reset: () => (box.checked = Boolean(start)) };
  }
  if (kind === "select") {
    const menu = add(row, "select", { autocomplete: "off" });
    for (const stop of stops) add(menu, "option", {}, stop);
    return { read: () => menu.selectedIndex, reset: () => (menu.selectedIndex = start) };
  }
  const slider = add(row, "input", { type: kind, min: 0, max: stops.length - 1, autocomplete: "off" });
  const shown = add(row, "span", { class: "value", "aria-hidden": true });
  function read() {
    slider.setAttribute("aria-valuetext", (shown.textContent = stops[slider.value]));
    return Number(slider.value);
  }
  return { read, reset: () => (slider.value = start) };
}

for (const [root, { title, controls, series, pool, frames }] of withData("explorer")) {
  const panel = add(root, "div", { class: "controls" }), figure = add(root, "figure");
  const inputs = controls.map((control) => addControl(panel, control));
  const button = add(panel, "button", { type: "button" }, "Reset");
  const readout = add(root, "pre", { class: "readout", "aria-live": "polite" });
  add(figure, "figcaption", {}, title);
  const svg = add(figure, "svg", { class: "chart", role: "img", "aria-label": `${title}. The readout gives its numbers.` });
  const legend = add(figure, "div", { class: "legend" }), notice = add(figure, "p", { class: "notice", role: "status" });
  const entries = series.map((style) => {
    const entry = add(legend, "span"), key = add(entry, "svg", { width: 34, height: 16, "aria-hidden": true });
    const line = style.shape === "area" ? [[2, 2], [32, 2], [32, 14], [2, 14]] : [[2, 8], [32, 8]];
    drawSeries(key, style, ["line", "area"].includes(style.shape) ? line : [[17, 8]]);
    entry.append(style.label);
    return entry;
  });

  const show = () => {
    const index = inputs.reduce((sum, input, k) => sum * controls[k].stops.length + input.read(), 0);
    const [axes, numbers, notices, ...columns] = frames[index].map((k) => pool[k]);
    readout.textContent = numbers;
    notice.textContent = notices;
    drawChart(svg, series, axes, columns);
    entries.forEach((entry, k) => {
      const [xs, ys] = columns.slice(2 * k, 2 * k + 2);
      entry.hidden = !xs.some((x, n) => x !== null && ys[n] !== null);
    });
  };
  const reset = () => {
    for (const input of inputs) input.reset();
    show();
  };
  panel.addEventListener("input", show);
  button.addEventListener("click", reset);
  addEventListener("resize", show);
  addEventListener("pageshow", () => setTimeout(show)); // on the way back, a browser may restore the controls by itself
  reset();
}

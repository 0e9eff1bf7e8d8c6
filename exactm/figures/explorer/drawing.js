// The grid of tables, and the graphs over θ. A position is a share of its figure, from the bottom
// left corner, so the browser rescales the pictures and their text keeps its size.
"use strict";

// Red, green and blue, from no probability to the most. The middle ones are Okabe and Ito's.
const BLUES = [[232, 243, 251], [86, 180, 233], [0, 114, 178], [0, 52, 92]];
const ORANGES = [[250, 208, 120], [230, 159, 0], [184, 120, 0]];
const MOST_RULED_SQUARES = 41;

function shape(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

const across = (share) => `${100 * share}%`;
const up = (share) => `${100 * (1 - share)}%`;

// Lines through points [x, y].
function lines(kind, ...runs) {
  const d = runs.map((run) => `M${run.map(([x, y]) => `${x},${1 - y}`).join("L")}`).join("");
  const path = shape("path", { class: kind, d });
  return shape("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, path);
}

function dot(kind, [x, y], radius) {
  return shape("circle", { class: kind, cx: across(x), cy: up(y), r: radius });
}

function caption(kind, [x, y], text) {
  return shape("text", { class: kind, x: across(x), y: up(y) }, text);
}

// The least of 1, 2, 5, 10, 20 … times any power of ten that reaches `least`, as [digit, power].
function roundStep(least) {
  const power = Math.floor(Math.log10(least));
  return [[1, 2, 5, 10].find((digit) => digit * 10 ** power >= least), power];
}

function shade(ramp, share) {
  const place = share * (ramp.length - 1);
  const i = Math.min(Math.floor(place), ramp.length - 2);
  return ramp[i].map((low, channel) => low + (ramp[i + 1][channel] - low) * (place - i));
}

function gradient(ramp) {
  return `linear-gradient(to right, ${ramp.map((colour) => `rgb(${colour})`)})`;
}

// One pixel for each table, which the style sheet enlarges.
function paintTables(canvas, { sizes: [n1, n2], weights }, observedWeight) {
  [canvas.width, canvas.height] = [n1 + 1, n2 + 1];
  const picture = new ImageData(n1 + 1, n2 + 1);
  const heaviest = Number(weights.flat().reduce((a, b) => (a > b ? a : b)));
  picture.data.fill(255);
  forEachTable(weights, (weight, s1, s2) => {
    // The root keeps the ridge visible beside its two ends, which are far more probable.
    const share = Math.sqrt(Number(weight) / heaviest);
    const colour = shade(weight <= observedWeight ? ORANGES : BLUES, share);
    picture.data.set(colour, 4 * ((n2 - s2) * (n1 + 1) + s1));
  });
  canvas.getContext("2d").putImageData(picture, 0, 0);
}

// The sides of the squares that enclose the tables no heavier than `heaviest`.
function outline({ sizes: [n1, n2], weights }, heaviest) {
  const isInside = (s1, s2) => weights[s1]?.[s2] !== undefined && weights[s1][s2] <= heaviest;
  const corner = (s1, s2) => [s1 / (n1 + 1), s2 / (n2 + 1)];
  const sides = [];
  forEachTable(weights, (weight, s1, s2) => {
    if (weight > heaviest) return;
    if (!isInside(s1 - 1, s2)) sides.push([corner(s1, s2), corner(s1, s2 + 1)]);
    if (!isInside(s1 + 1, s2)) sides.push([corner(s1 + 1, s2), corner(s1 + 1, s2 + 1)]);
    if (!isInside(s1, s2 - 1)) sides.push([corner(s1, s2), corner(s1 + 1, s2)]);
    if (!isInside(s1, s2 + 1)) sides.push([corner(s1, s2 + 1), corner(s1 + 1, s2 + 1)]);
  });
  return sides;
}

// Over the squares: the axes, the borders of the tail and of the rejected tables, the path, the
// ties and the observed table. The tail's border shows it where a projector washes colours out.
function markTables(svg, design, path, { probability, ties }, rejected) {
  const { sizes } = design;
  const centre = (table) => table.map((count, group) => (count + 0.5) / (sizes[group] + 1));
  const counts = (size, step) => Array.from({ length: size / step + 1 }, (_, k) => k * step);
  const ticks = (size) => {
    const [digit, power] = roundStep(Math.max(size / (size < 100 ? 10 : 5), 1));
    return counts(size, digit * 10 ** power);
  };
  const squares = Math.max(...sizes) + 1;
  const isRuled = squares <= MOST_RULED_SQUARES;
  const edges = (size) => (isRuled ? counts(size, 1).map((k) => k / (size + 1)) : []);
  const radius = Math.min(Math.max(26 / squares, 1.5), 2.4);
  const stops = path.map(centre);
  const aroundRejected = outline(design, rejected.heaviest);
  svg.replaceChildren(
    lines("rules", ...edges(sizes[0]).map((x) => [[x, 0], [x, 1]])),
    lines("rules", ...edges(sizes[1]).map((y) => [[0, y], [1, y]])),
    ...ticks(sizes[0]).map((s1) => caption("below", [centre([s1, 0])[0], 0], s1)),
    ...ticks(sizes[1]).map((s2) => caption("beside", [0, centre([0, s2])[1]], s2)),
    lines("border", ...outline(design, probability[0])),
    lines("rejected-halo", ...aroundRejected),
    lines("rejected", ...aroundRejected),
    lines("halo", stops),
    lines("path", stops),
    ...(isRuled ? stops.map((stop) => dot("stop", stop, `${radius / 3}%`)) : []),
    dot("base", stops[0], `${radius / 2}%`),
    ...ties.map((tie) => dot("tie", centre(tie), `${radius}%`)),
    dot("observed", stops.at(-1), `${radius}%`),
  );
}

// `heights` are evenly spaced over θ from 0 to 1. A dashed line crosses them at `level`.
function drawGraph(svg, heights, level, { tickText, filled = false }) {
  const highest = Math.max(...heights, level) || 1;
  const [digit, power] = roundStep(highest / 5);
  const steps = Math.ceil(highest / (digit * 10 ** power) - 1e-9);
  const top = steps * digit * 10 ** power;
  const points = heights.map((height, k) => [k / (heights.length - 1), height / top]);
  const ticks = [...Array(steps + 1).keys()];
  const tickValue = (k) => shifted([BigInt(k * digit), 1n], power);
  svg.replaceChildren(
    lines("guides", ...ticks.map((k) => [[0, k / steps], [1, k / steps]])),
    ...ticks.map((k) => caption("beside", [0, k / steps], tickText(tickValue(k)))),
    ...[0, 0.25, 0.5, 0.75, 1].map((theta) => caption("below", [theta, 0], theta)),
    ...(filled ? [lines("area", [[0, 0], ...points, [1, 0]])] : []),
    lines("curve", points),
    lines("level", [[0, level / top], [1, level / top]]),
  );
}

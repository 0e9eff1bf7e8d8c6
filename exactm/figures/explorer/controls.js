// The student's choices, and the events that change them.
//
// The four count fields are the table, and typing in one never changes another. A field that cannot
// be read keeps its text, and a message says what the panels still show.
"use strict";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const settings = JSON.parse(byId("settings").textContent);
// For each group, the fields of its successes and its failures.
const FIELDS = [[byId("s1"), byId("f1")], [byId("s2"), byId("f2")]];
const SLIDERS = [byId("n1-slider"), byId("n2-slider")];

// What the panels show: { successes, sizes, alternative, level }, and what follows from it.
const chosen = {};
let design, rejected;
// A slider rescales the counts as they were before it moved, so that rounding cannot add up.
const unscaled = [];

const within = (count, size) => Math.min(Math.max(count, 0), size);
const isStale = () => document.body.classList.contains("stale");

// Applies some of the choices, and redraws what depends on them.
function choose(changes) {
  const isNew = (name) => name in changes && String(changes[name]) !== String(chosen[name]);
  const isNewDesign = isNew("sizes") || isNew("alternative");
  const isNewTest = isNewDesign || isNew("level");
  if (!isNewTest && !isNew("successes")) return;
  Object.assign(chosen, changes);
  const level = parseFraction(chosen.level);
  if (isNewDesign) {
    design = nullDistribution(chosen.sizes, chosen.alternative);
    showDesign(design, settings.groups);
  }
  if (isNewTest) {
    rejected = rejections(design, level);
    showRate(rejected, level, chosen.level);
  }
  showTable(design, chosen.successes, level, rejected);
}

// The count in a field, or NaN.
function countIn(field) {
  const text = field.value.trim();
  return /^\d+$/.test(text) ? Number(text) : NaN;
}

// Makes the panels follow the four fields, or says why they cannot.
function readCounts() {
  const columns = FIELDS.map((fields) => fields.map(countIn));
  const sizes = columns.map(([successes, failures]) => successes + failures);
  const isTooLarge = sizes.map((size) => size > settings.largest);
  for (const group of [0, 1]) {
    for (const field of FIELDS[group]) {
      field.setAttribute("aria-invalid", Number.isNaN(countIn(field)) || isTooLarge[group]);
    }
    const isUsable = sizes[group] <= settings.largest;
    show({ [`n${group + 1}`]: isUsable ? sizes[group] : "?" });
    if (isUsable) SLIDERS[group].value = sizes[group];
  }
  const notCount = sizes.some(Number.isNaN);
  const tooLarge = isTooLarge.includes(true);
  const badCounts = notCount || tooLarge;
  showIf({ notCount, tooLarge, badCounts, rescaled: false });
  document.body.classList.toggle("stale", badCounts);
  for (const slider of SLIDERS) slider.disabled = badCounts;
  if (!badCounts) choose({ successes: columns.map(([successes]) => successes), sizes });
}

function writeCounts(group, successes, size) {
  FIELDS[group][0].value = successes;
  FIELDS[group][1].value = size - successes;
}

// After any change to the counts but a slider's.
function countsChanged() {
  unscaled.length = 0;
  readCounts();
}

function rescale(group) {
  unscaled[group] ??= [chosen.successes[group], chosen.sizes[group] - chosen.successes[group]];
  const [successes, failures] = unscaled[group];
  const size = Number(SLIDERS[group].value);
  const proportion = successes ? successes / (successes + failures) : 0;
  writeCounts(group, Math.round(proportion * size), size);
  readCounts();
  show({ unscaled: `${successes} and ${failures}` });
  showIf({ rescaled: true });
}

// The up and down arrows change a count by one, as they do in a number field.
function stepCount(event) {
  const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  const count = countIn(event.target) + step;
  if (!Number.isSafeInteger(count) || count < 0) return;
  event.preventDefault();
  event.target.value = count;
  countsChanged();
}

function readLevel() {
  const text = byId("level").value.trim();
  const level = parseFraction(text);
  const badLevel = !level || !atMost(level, [1n, 1n]);
  byId("level").setAttribute("aria-invalid", badLevel);
  showIf({ badLevel });
  if (badLevel) return;
  byId("level-slider").value = toDouble(level);
  choose({ level: text });
}

function moveTo(table) {
  // The grid is of an earlier table, and a move on it would overwrite what is being typed.
  if (isStale()) return;
  chosen.sizes.forEach((size, group) => writeCounts(group, within(table[group], size), size));
  countsChanged();
}

function moveToPointer({ clientX, clientY }) {
  const { left, bottom, width, height } = byId("squares").getBoundingClientRect();
  const shares = [(clientX - left) / width, (bottom - clientY) / height];
  moveTo(shares.map((share, group) => Math.floor(share * (chosen.sizes[group] + 1))));
}

function startAgain() {
  const { successes, sizes, alternative, level } = settings;
  choose({ successes, sizes, alternative, level });
  sizes.forEach((size, group) => writeCounts(group, successes[group], size));
  countsChanged();
  byId(alternative).checked = true;
  byId("level").value = level;
  readLevel();
}

function listenToControls() {
  for (const field of FIELDS.flat()) {
    field.autocomplete = "off";
    field.addEventListener("input", countsChanged);
    field.addEventListener("keydown", stepCount);
  }
  SLIDERS.forEach((slider, group) => {
    slider.max = settings.largest;
    slider.addEventListener("input", () => rescale(group));
    slider.addEventListener("blur", () => showIf({ rescaled: false }));
  });
  byId("level").addEventListener("input", readLevel);
  byId("level-slider").addEventListener("input", ({ target }) => {
    byId("level").value = target.value;
    readLevel();
  });
  for (const button of all("[name=alternative]")) {
    button.addEventListener("input", () => choose({ alternative: button.id }));
    // After a click, the arrow keys should move the table and not this choice.
    button.parentElement.addEventListener("click", ({ detail }) => {
      if (detail) setTimeout(() => byId("grid").focus({ preventScroll: true }));
    });
  }
  byId("reset").addEventListener("click", startAgain);
}

function listenToGrid() {
  const grid = byId("grid");
  grid.addEventListener("click", moveToPointer);
  // A mouse or a pen drags the table. A finger taps, since its drag must scroll the page.
  grid.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch" || event.button) return;
    grid.setPointerCapture(event.pointerId);
    moveToPointer(event);
  });
  grid.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "touch" && grid.hasPointerCapture(event.pointerId)) {
      moveToPointer(event);
    }
  });
  document.addEventListener("keydown", (event) => {
    const isForOthers = event.altKey || event.ctrlKey || event.metaKey;
    if (!ARROWS[event.key] || isForOthers || event.target.matches("input, #scroller")) return;
    event.preventDefault();
    moveTo(chosen.successes.map((count, group) => count + ARROWS[event.key][group]));
  });
}

// In a notebook, the frame takes the height of the page, so that only the notebook scrolls.
function fitFrame(frame) {
  const root = document.documentElement;
  root.classList.add("framed");
  new ResizeObserver(() => (frame.style.height = `${root.offsetHeight + 1}px`)).observe(root);
}

if (window.frameElement) fitFrame(window.frameElement);
showLabels(settings);
listenToControls();
listenToGrid();
startAgain();

// The student's choices, and the events that change them.
"use strict";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const settings = JSON.parse(byId("settings").textContent);
const chosen = {};
let design;

const within = (count, size) => Math.min(Math.max(count, 0), size);
const replaced = (pair, group, value) => pair.map((old, j) => (j === group ? value : old));

// Applies some of { successes, sizes, alternative, level }, and redraws what depends on them.
function choose(changes) {
  Object.assign(chosen, changes);
  if (changes.successes) {
    // A change of size keeps these shares, so that rounding cannot add up as a slider moves.
    chosen.shares = chosen.successes.map((count, j) => count / (chosen.sizes[j] || 1));
  } else if (changes.sizes) {
    chosen.successes = chosen.shares.map((share, j) => Math.round(share * chosen.sizes[j]));
  }
  const [level, isNewDesign] = [parseFraction(chosen.level), changes.sizes || changes.alternative];
  if (isNewDesign) {
    design = nullDistribution(chosen.sizes, chosen.alternative);
    showDesign(design, settings.groups);
  }
  if (isNewDesign || changes.level) showRate(design, level, chosen.level);
  showTable(design, chosen.successes, level);
}

// Makes the controls say what the panels show, but for the one that is being typed in.
function showChoices(typedIn) {
  const values = { level: chosen.level, "level-slider": toDouble(parseFraction(chosen.level)) };
  for (const group of [0, 1]) {
    byId(`s${group + 1}`).max = chosen.sizes[group];
    values[`s${group + 1}`] = chosen.successes[group];
    values[`n${group + 1}`] = values[`n${group + 1}-slider`] = chosen.sizes[group];
  }
  for (const [id, value] of Object.entries(values)) {
    if (byId(id) !== typedIn) byId(id).value = value;
    byId(id).removeAttribute("aria-invalid");
  }
  byId(chosen.alternative).checked = true;
  showIf({ badCount: false, badSize: false, badLevel: false });
}

// `read` turns a control's text into changes. If it cannot, the message `complaint` appears.
function listen(control, read, complaint) {
  control.addEventListener("input", () => {
    const changes = read(control.value.trim());
    if (changes) choose(changes);
    showChoices(control);
    if (!changes) {
      control.setAttribute("aria-invalid", true);
      showIf({ [complaint]: true });
    }
  });
  control.addEventListener("blur", () => showChoices());
}

function moveTo(table) {
  const successes = table.map((count, group) => within(count, chosen.sizes[group]));
  if (String(successes) !== String(chosen.successes)) choose({ successes });
  showChoices();
}

function moveToPointer({ clientX, clientY }) {
  const { left, bottom, width, height } = byId("squares").getBoundingClientRect();
  const shares = [(clientX - left) / width, (bottom - clientY) / height];
  moveTo(shares.map((share, group) => Math.floor(share * (chosen.sizes[group] + 1))));
}

function startAgain() {
  const { successes, sizes, alternative, level } = settings;
  choose({ successes, sizes, alternative, level });
  showChoices();
}

function listenToControls() {
  const isCount = (text, most) => /^\d+$/.test(text) && Number(text) <= most;
  for (const group of [0, 1]) {
    const change = (name, text) => ({ [name]: replaced(chosen[name], group, Number(text)) });
    const readCount = (text) => isCount(text, chosen.sizes[group]) && change("successes", text);
    const readSize = (text) => isCount(text, settings.largest) && change("sizes", text);
    listen(byId(`s${group + 1}`), readCount, "badCount");
    for (const control of [byId(`n${group + 1}`), byId(`n${group + 1}-slider`)]) {
      control.max = settings.largest;
      listen(control, readSize, "badSize");
    }
  }
  const isLevel = (value) => value && atMost(value, [1n, 1n]);
  for (const control of [byId("level"), byId("level-slider")]) {
    listen(control, (level) => isLevel(parseFraction(level)) && { level }, "badLevel");
  }
  for (const button of all("[name=alternative]")) {
    listen(button, () => ({ alternative: button.id }));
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

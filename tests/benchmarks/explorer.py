"""How soon the explorer answers in Chromium.

    python -m tests.benchmarks.explorer

A time runs from the event to the end of the next frame's painting. The figures are in
docs/measurements.md.
"""

from statistics import median

import exactm
from exactm.writing.grid import text_grid
from tests.figures.explorer_browser import chromium

TIME_EVENTS = """async ([id, values]) => {
  const times = [];
  for (let turn = 0; turn < 15; turn++) {
    const start = performance.now();
    const value = values[turn % 2];
    if (id === "grid") {
      byId(id).dispatchEvent(new KeyboardEvent("keydown", { key: value, bubbles: true }));
    } else {
      byId(id).value = value;
      byId(id).dispatchEvent(new Event("input"));
    }
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - start);
  }
  return times;
}"""


def main():
    rows = [["group size", "alternative", "move the table", "change the level", "type a count"]]
    with chromium() as browser:
        for size in 50, 200:
            for alternative in "two-sided", "less":
                low, high = 2 * size // 5, 3 * size // 5
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.set_content(exactm.explore([[low, high], [high, low]], alternative).html())
                events = [
                    ["grid", ["ArrowLeft", "ArrowRight"]],
                    ["level", [0.04, 0.05]],
                    ["s1", [low - 2, low - 1]],
                ]
                times = [median(page.evaluate(TIME_EVENTS, event)) for event in events]
                rows.append([str(size), alternative, *(f"{time:.0f} ms" for time in times)])
                page.close()
    print(text_grid(rows))


if __name__ == "__main__":
    main()

// Lets `exactm verify` test the JavaScript inside a page that `exactm explore` wrote:
//
//   exactm verify --exact -- node explorer_adapter.js explorer.html
"use strict";

const { readFileSync } = require("node:fs");
const { createInterface } = require("node:readline");

// Far past the page's own limit, which is set by the eye and the hand.
const MOST_TABLES = 500_000;

const page = readFileSync(process.argv[2], "utf8");
const script = (name) => page.split(`<script id="${name}">`)[1].split("</script>")[0];
const source = script("fractions.js") + script("mtest.js");
const [nullDistribution, tailOf, fractionText] = new Function(
  `${source}; return [nullDistribution, tailOf, fractionText];`,
)();

function answer(table, alternative) {
  const isPair = (pair, isMember) => pair?.length === 2 && pair.every(isMember);
  const isRow = (row) => isPair(row, (count) => Number.isInteger(count) && count >= 0);
  if (!isPair(table, isRow) || !["two-sided", "less", "greater"].includes(alternative)) {
    return { skip: "the page is given only valid tests of 2x2 tables" };
  }
  const sizes = table[0].map((successes, group) => successes + table[1][group]);
  if ((sizes[0] + 1) * (sizes[1] + 1) > MOST_TABLES) return { skip: "too many tables to list" };
  return { pvalue: fractionText(tailOf(nullDistribution(sizes, alternative), table[0]).pvalue) };
}

createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, table, alternative } = JSON.parse(line);
  console.log(JSON.stringify({ id, ...answer(table, alternative) }));
});

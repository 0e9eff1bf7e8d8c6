// The m-test of a 2×2 table by the paper's recursions, in BigInt.
//
// With the group sizes [n1, n2] fixed, a table is its successes [s1, s2]. All tables of a design
// share one denominator, so each has a whole-number weight, and ties are exact.
"use strict";

// The probability of the table [s1, s2] is weights[s1][s2] / total.
function nullDistribution(sizes, alternative) {
  const [n1, n2] = sizes;
  let { weights, total } =
    alternative === "two-sided" ? twoSided(n1, n2) : oneSided(...asLess(sizes, alternative));
  if (alternative === "greater") weights = weights[0].map((_, s1) => weights.map((w) => w[s1]));
  return { sizes, alternative, weights, total };
}

// `greater` is `less` with the groups exchanged.
function asLess([first, second], alternative) {
  return alternative === "greater" ? [second, first] : [first, second];
}

// Proof 2: the factor by which P changes when a failure of `group` becomes a success.
function stepFactor(sizes, successes, group) {
  const s = successes[group];
  const f = sizes[group] - s;
  const allS = successes[0] + successes[1];
  const allF = sizes[0] + sizes[1] - allS;
  return { above: [f, allS + 1], below: [s + 1, allF] };
}

function twoSided(n1, n2) {
  const step = (weight, from, group) => {
    const { above, below } = stepFactor([n1, n2], from, group);
    return (weight * BigInt(above[0] * above[1])) / BigInt(below[0] * below[1]);
  };
  // Proof 1: the base case [0, 0] has P = 1/(N+1). With this weight, no step leaves a remainder.
  const base = binomials(n1 + n2)[n1];
  const weights = [];
  for (let s1 = 0; s1 <= n1; s1++) {
    const line = [s1 ? step(weights[s1 - 1][0], [s1 - 1, 0], 0) : base];
    for (let s2 = 0; s2 < n2; s2++) line.push(step(line[s2], [s1, s2], 1));
    weights.push(line);
  }
  return { weights, total: base * BigInt(n1 + n2 + 1) };
}

// The test `less`. Proofs 6 and 7 add P(E)/(n+1), where the table E has one more trial in the group
// of size n. In units of the base case, that is just the two-sided weight of E.
function oneSided(n1, n2) {
  const extraSuccess = twoSided(n1 + 1, n2).weights;
  const extraFailure = twoSided(n1, n2 + 1).weights;
  const weights = [Array(n2 + 1).fill(1n)];
  for (let s2 = n2; s2 > 0; s2--) weights[0][s2 - 1] = weights[0][s2] + extraFailure[0][s2];
  for (let s1 = 1; s1 <= n1; s1++) {
    weights.push(weights[s1 - 1].map((before, s2) => before + extraSuccess[s1][s2]));
  }
  // Proof 5: the base case [0, n2] has P⁻ = 1/unit. A table's probability is 2·P⁻.
  const unit = BigInt((n1 + n2 + 1) * (n1 + n2 + 2)) * binomials(n1 + n2)[n1];
  return { weights, total: unit / 2n };
}

// The tables that are no more probable than the observed one. `ties` are the others that equal it.
function tailOf({ weights, total }, [s1, s2]) {
  const observed = weights[s1][s2];
  const ties = [];
  let [sum, tables] = [0n, 0];
  forEachTable(weights, (weight, x, y) => {
    if (weight > observed) return;
    sum += weight;
    tables += 1;
    if (weight === observed && (x !== s1 || y !== s2)) ties.push([x, y]);
  });
  return { probability: [observed, total], pvalue: [sum, total], tables, ties };
}

// From the base case to the observed table. Two-sided, each step has a `factor` and its `value` is
// P. One-sided, it adds `enlarged`/`divisor`, the P(E)/(n+1) above, and its `value` is P⁻.
function recursionPath({ sizes, alternative, weights, total }, observed) {
  const isTwoSided = alternative === "two-sided";
  const [higher, lower] = asLess([0, 1], alternative);
  const denominator = isTwoSided ? total : 2n * total;
  const table = [0, 0];
  if (!isTwoSided) table[lower] = sizes[lower];
  const weight = () => weights[table[0]][table[1]];
  const steps = [{ table: [...table], value: [weight(), denominator] }];
  for (const group of isTwoSided ? [0, 1] : [lower, higher]) {
    while (table[group] !== observed[group]) {
      const [from, before, divisor] = [[...table], weight(), BigInt(sizes[group] + 1)];
      table[group] += Math.sign(observed[group] - table[group]);
      const change = isTwoSided
        ? { factor: stepFactor(sizes, from, group) }
        : { enlarged: [(weight() - before) * divisor, denominator], divisor };
      steps.push({ table: [...table], value: [weight(), denominator], ...change });
    }
  }
  return steps;
}

// A curve is the polynomial Σ terms[k]·θ^k·(1-θ)^(n-k) / divisor, with k from 0 to n.
function heightAt({ terms, divisor }, [top, bottom]) {
  let [sum, power] = [0n, 1n];
  for (const term of terms) {
    sum = sum * (bottom - top) + term * power;
    power *= top;
  }
  return [sum, divisor * bottom ** BigInt(terms.length - 1)];
}

// The curve whose area is the table's probability.
function probabilityCurve({ sizes, alternative }, observed) {
  const [[n1, n2], [s1, s2]] = [asLess(sizes, alternative), asLess(observed, alternative)];
  const ways = binomials(n1)[s1];
  if (alternative === "two-sided") {
    const terms = Array(n1 + n2 + 1).fill(0n);
    terms[s1 + s2] = ways * binomials(n2)[s2];
    return { terms, divisor: 1n };
  }
  // (n2+1) times the inner integral is the chance of more than s2 successes in n2+1 trials.
  const terms = Array(n1 + n2 + 2).fill(0n);
  binomials(n2 + 1).forEach((inner, k) => (terms[s1 + k] = k > s2 ? 2n * ways * inner : 0n));
  return { terms, divisor: BigInt(n2 + 1) };
}

// The tables with p ≤ level: how many they are, the heaviest one's weight, their probability under
// the null, and the curve of their chance when both groups have the same θ.
function rejections({ sizes: [n1, n2], weights, total }, level) {
  const ascending = weights.flat().sort((a, b) => (a < b ? -1 : a > b ? 1 : 0));
  let [sum, heaviest, rejected] = [0n, 0n, 0n];
  for (const [i, weight] of ascending.entries()) {
    sum += weight;
    if (!atMost([sum, total], level)) break;
    if (weight !== ascending[i + 1]) [heaviest, rejected] = [weight, sum]; // ties go together
  }
  const [ways1, ways2, terms] = [binomials(n1), binomials(n2), Array(n1 + n2 + 1).fill(0n)];
  forEachTable(weights, (weight, s1, s2) => {
    if (weight <= heaviest) terms[s1 + s2] += ways1[s1] * ways2[s2];
  });
  const tables = ascending.lastIndexOf(heaviest) + 1;
  return { tables, heaviest, average: [rejected, total], curve: { terms, divisor: 1n } };
}

function forEachTable(weights, visit) {
  weights.forEach((line, s1) => line.forEach((weight, s2) => visit(weight, s1, s2)));
}

// C(n, 0), …, C(n, n).
function binomials(n) {
  const row = [1n];
  for (let k = 0; k < n; k++) row.push((row[k] * BigInt(n - k)) / BigInt(k + 1));
  return row;
}

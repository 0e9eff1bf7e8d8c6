/* A model-written implementation of the m-test in doubles, with faults that can be switched on by name:
 *
 *   ./port [FAULT]...        speaks the text protocol; with no fault it is correct
 *
 * faulty_port.py lists the faults, and what may truly be said of each.
 */
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int fault_count;
static char **fault_names;

static int is_on(const char *name) {
    for (int k = 0; k < fault_count; k++)
        if (strcmp(fault_names[k], name) == 0) return 1;
    return 0;
}

/* Each place looks its fault up once. */
#define F(name) ({ static int on = -1; on < 0 ? (on = is_on(name)) : on; })
#define SIDE 64
#define LONGEST 300100

typedef struct { int d, m; long x[SIDE][SIDE], n[SIDE], total; } Table;

static Table t;
static int one_sided;
static double lf[LONGEST], observed, observed_rank, odds, observed_odds, tail, scaled_tail, rest, tied;
static float tail_in_singles;
static long ties, visited, row_sums[SIDE], observed_rows[SIDE];

static void fill_log_factorials(void) {
    for (long k = 1; k < LONGEST; k++) {
        double stirling = k * log(k) - k + 0.5 * log(2 * M_PI * k);
        lf[k] = F("ok-summed-logs") ? lf[k - 1] + log(k) : lgamma(k + 1.0);
        if (F("stirling-20") && k > 20) lf[k] = stirling;
        if (F("stirling-170") && k > 170) lf[k] = stirling;
        if (F("stirling-1000") && k > 1000) lf[k] = stirling;
        if (F("stirling-5000") && k > 5000) lf[k] = stirling;
        if (F("stirling-corrected-30") && k > 30) lf[k] = stirling + 1.0 / (12 * k);
        if (F("factorials-256") && k >= 256) lf[k] = 0;
        if (F("factorials-1024") && k >= 1024) lf[k] = 0;
        if (F("factorials-10000") && k > 10000) lf[k] = lf[10000];
        if (F("factorials-65536") && k >= 65536) lf[k] = lf[k % 65536];
        if (F("factorials-100000") && k > 100000) lf[k] = 0;
        if (F("factorials-in-doubles")) lf[k] = log(tgamma(k + 1.0));
        if (F("factorials-in-singles")) lf[k] = (float)lf[k];
        if (F("gamma-off-by-one")) lf[k] = lgamma(k);
    }
    uint64_t product = 1;
    for (long k = 1; F("factorials-64-bits") && k < LONGEST; k++) lf[k] = log(product *= k);
}

static double log_choose(long n, long k) { return lf[n] - lf[k] - lf[n - k]; }

static double two_sided(void) {
    double sum = F("missing-factorial") ? 0 : lf[F("d-factorial") ? t.d : t.d - 1];
    for (int j = 0; j < t.m && !F("no-multinomials"); j++) {
        sum += lf[t.n[j]];
        for (int i = 0; i < t.d; i++) sum -= lf[t.x[i][j]];
    }
    for (int i = 0; i < t.d; i++) {
        row_sums[i] = 0;
        for (int j = 0; j < (F("row-sums-of-two") ? 2 : t.m); j++) row_sums[i] += t.x[i][j];
        sum += lf[F("row-sums-16-bits") ? (uint16_t)row_sums[i] : row_sums[i]];
    }
    if (F("cache-of-two-sizes")) { /* of a constant, which depends on all the sizes */
        static long key;
        static double kept;
        double constant = -lf[t.total + t.d - 1];
        for (int j = 0; j < t.m; j++) constant += lf[t.n[j]];
        long now = (t.n[0] * LONGEST + t.n[1]) * SIDE + t.d;
        if (key != now) key = now, kept = constant;
        sum += kept - constant;
    }
    if (F("printed-base-case")) return sum - lf[t.total + 1];
    return sum - lf[t.total + (F("groups-for-outcomes") ? t.m : t.d) - 1 + F("denominator-plus-1")];
}

static double chi_square(void) {
    double sum = 0;
    for (int i = 0; i < t.d; i++)
        for (int j = 0; j < t.m; j++) {
            double expected = (double)row_sums[i] * t.n[j] / t.total;
            if (expected > 0) sum += pow(t.x[i][j] - expected, 2) / expected;
        }
    return sum;
}

/* Adds a table, given the logarithm of its probability, to the tail or to the rest. */
static void count(double log_p) {
    double p = exp(log_p), gap = log_p - observed, tolerance = 1e-11 + 1e-14 * lf[t.total + 1];
    if (one_sided && !F("one-sided-by-probability")) gap = odds - observed_odds;
    if (F("ok-fixed-tolerance")) tolerance = 1e-10;
    if (F("ok-wide-tolerance")) tolerance = 1e-9;
    if (F("bare-comparison")) tolerance = 0;
    if (F("tolerance-epsilon")) tolerance = DBL_EPSILON;
    if (F("tolerance-1e-14")) tolerance = 1e-14;
    if (F("tolerance-1e-7")) tolerance = 1e-7;
    if (F("tolerance-1e-5")) tolerance = 1e-5;
    if (F("tolerance-1e-2")) tolerance = 1e-2;
    if (F("ranked-by-chi-square") && !one_sided) gap = observed_rank - chi_square();
    if (F("tolerance-1e-8")) tolerance = 1e-8;
    if (F("compared-in-singles")) gap = (float)log_p - (float)observed;
    int tie = fabs(gap) <= tolerance, counts = gap <= tolerance;
    if (F("strictly-less")) counts = counts && !tie;
    if (F("tolerance-wrong-sign")) counts = gap <= -1e-7;
    if (F("ties-counted-once") && tie && ties) counts = 0;
    if (F("mirror-dropped-past-1000") && t.total > 1000 && tie && ties == 1) counts = 0;
    if (F("mirror-dropped-past-30000") && t.total > 30000 && tie && ties == 1) counts = 0;
    if (F("one-sided-mirror-dropped-past-1000") && one_sided && t.total > 1000 && tie && ties) counts = 0;
    if (F("relatively-tiny-terms-skipped") && log_p - observed < -20) counts = 0;
    if (F("absolute-1e-12")) counts = p <= exp(observed) + 1e-12;
    if (F("absolute-1e-9")) counts = p <= exp(observed) + 1e-9;
    if (F("absolute-epsilon")) counts = counts || p <= exp(observed) + DBL_EPSILON;
    if (F("comparison-reversed")) counts = gap >= -tolerance;
    if (F("tiny-terms-skipped") && p < 1e-18) counts = 0;
    if (F("tinier-terms-skipped") && p < 1e-100) counts = 0;
    if (F("subnormals-flushed") && p < DBL_MIN) p = 0;
    if (F("first-table-missed") && visited == 0) counts = 0;
    if (F("first-table-twice") && visited == 0) p *= 2;
    if (F("room-for-100000-tables") && visited >= 100000) counts = 0;
    if (F("room-for-a-million-tables") && visited >= 1000000) counts = 0;
    visited++;
    ties += tie;
    tied += tie * p;
    scaled_tail += F("room-for-a-million-tables") && counts ? exp(log_p - observed) : 0;
    *(counts ? &tail : &rest) += p;
    tail_in_singles += counts * p;
}

static void visit(int j, int i, long left) {
    if (j == t.m) {
        double log_p = two_sided();
        int fixed = F("conditional") || F("conditional-unscaled") || (F("conditional-past-2x2") && t.d * t.m > 4);
        if (!fixed || memcmp(row_sums, observed_rows, t.d * sizeof(long)) == 0) count(log_p);
    } else if (i == t.d - 1) {
        t.x[i][j] = left;
        visit(j + 1, 0, t.n[j + 1]);
    } else {
        for (long k = F("loop-from-1"); k <= left - F("loop-ends-early"); k++) {
            t.x[i][j] = k;
            visit(j, i + 1, left - k);
        }
    }
}

/* The paper's recursion for 2x2 tables, as an alternative to `visit`. */
static void recurse(void) {
    long n1 = t.n[0], n2 = t.n[1], all = n1 + n2;
    double start = -log(all + 1.0);
    for (long y = 0; y <= n2; y++) {
        double log_p = start;
        for (long x = 0; x <= n1; x++) {
            count(log_p);
            long top = (n1 - x) * (x + y + 1), bottom = (x + 1) * (all - x - y);
            if (F("product-32-bits")) top = (int32_t)top, bottom = (int32_t)bottom;
            if (F("product-32-bits-unsigned")) top = (uint32_t)top, bottom = (uint32_t)bottom;
            log_p += log((double)top / bottom);
        }
        start += log((double)(n2 - y) / (all - y));
    }
}

static double log_add(double a, double b) { return fmax(a, b) + log1p(exp(-fabs(a - b))); }

/* The logarithm of the probability of (last, y), counting each table on the way if asked. It
 * leaves that table's log u - log v in `odds`. */
static double line(long n1, long n2, long y, long last, int counting) {
    double base = -log_choose(n1 + n2 + 2, n1 + 1) - log(n1 + 1.0) - log(n2 + 1.0), sum = -INFINITY;
    if (F("base-case-underflows") && base < log(DBL_MIN)) base = -INFINITY;
    base += F("not-normalised") ? 0 : log(F("normalised-twice") ? 4 : 2);
    static double terms[LONGEST], later[LONGEST];
    for (long x = 0; x <= n1 + 1; x++)
        terms[x] = log_choose(x + y, x) + log_choose(n1 + n2 + 1 - x - y, n2 - y);
    later[n1] = terms[n1 + 1];
    for (long x = n1; x > 0; x--) later[x - 1] = log_add(later[x], terms[x]);
    for (long x = 0; x <= last; x++) {
        double term = F("one-sided-index") ? log_choose(x + y, x) + log_choose(n1 + n2 - x - y, n2 - y) : terms[x];
        sum = F("exponentials-overflow") ? log(exp(sum) + exp(term)) : log_add(sum, term);
        odds = sum - later[x];
        if (counting) count(fmax(sum + base, -1e4));
    }
    return fmax(sum + base, -1e4);
}

static double fisher_one_sided(int a) {
    long successes = t.x[0][0] + t.x[0][1], n1 = t.n[a], n2 = t.n[1 - a];
    double sum = 0;
    for (long x = successes > n2 ? successes - n2 : 0; x <= t.x[0][a]; x++)
        sum += exp(log_choose(n1, x) + log_choose(n2, successes - x) - log_choose(n1 + n2, successes));
    return sum;
}

static void take_in(const Table *given) {
    int flip = F("transposed") || (F("transposed-if-tall") && given->d > given->m);
    t.d = flip ? given->m : given->d, t.m = flip ? given->d : given->m;
    for (int i = 0; i < t.d; i++)
        for (int j = 0; j < t.m; j++) {
            long k = j * t.d + i, x = flip ? given->x[j][i] : given->x[i][j];
            if (F("column-major")) x = given->x[k / t.m][k % t.m];
            if (F("cells-8-bits")) x = (uint8_t)x;
            if (F("cells-16-bits")) x = (uint16_t)x;
            if (F("cells-16-bits-signed")) x = (int16_t)x;
            if (F("zero-cells-made-1") && x == 0 && t.d * t.m == 4) x = 1;
            t.x[F("rows-swapped") ? t.d - 1 - i : i][j] = x;
        }
    int groups = F("two-groups") ? 2 : F("six-groups") ? 6 : F("ten-groups") ? 10 : F("sixteen-groups") ? 16
                 : F("twenty-groups") ? 20 : F("thirty-two-groups") ? 32 : SIDE;
    int outcomes = F("six-outcomes") ? 6 : F("ten-outcomes") ? 10 : F("sixteen-outcomes") ? 16 : SIDE;
    if (t.m > groups) t.m = groups;
    if (t.d > outcomes) t.d = outcomes;
    for (int i = t.d - 1; F("outcomes-dropped") && !one_sided && i >= 0; i--) {
        long sum = 0;
        for (int j = 0; j < t.m; j++) sum += t.x[i][j];
        if (!sum && t.d > 2) memmove(t.x[i], t.x[i + 1], (--t.d - i) * sizeof t.x[0]);
    }
    t.total = 0;
    for (int j = 0; j < t.m; j++) {
        t.n[j] = 0;
        for (int i = 0; i < t.d; i++) t.n[j] += t.x[i][j];
        t.total += t.n[j];
    }
}

static double pvalue(const char *alternative) {
    if (!F("sum-not-reset")) tail = 0;
    scaled_tail = rest = tied = tail_in_singles = ties = visited = 0;
    if (one_sided) {
        int a = (strcmp(alternative, "greater") == 0 && !F("greater-as-less")) ^ F("direction-reversed");
        if (F("conditional")) return fisher_one_sided(a);
        if (F("empty-group-is-1") && !(t.n[0] && t.n[1])) return 1;
        observed = line(t.n[a], t.n[1 - a], t.x[0][1 - a], t.x[0][a], 0);
        observed_odds = odds;
        for (long y = 0; y <= t.n[1 - a] - F("last-line-missed"); y++) line(t.n[a], t.n[1 - a], y, t.n[a], 1);
        if (F("base-case-underflows") && observed <= -1e4) return 0;
    } else {
        observed = two_sided();
        observed_rank = chi_square();
        memcpy(observed_rows, row_sums, sizeof row_sums);
        if (t.d * t.m == 4 && (F("ok-recursion") || F("product-32-bits") || F("product-32-bits-unsigned"))) recurse();
        else visit(0, 0, t.n[0]);
        if (F("conditional") || (F("conditional-past-2x2") && t.d * t.m > 4)) return tail / (tail + rest);
        if (F("one-tail-only")) return tail / 2;
    }
    if (F("one-minus-rest")) return 1 - rest;
    if (F("complement-twice")) return 1 - (1 - tail);
    if (F("mid-p") || (F("mid-p-one-sided") && one_sided)) return tail - tied / 2;
    if (F("observed-halved")) return tail - exp(observed) / 2;
    if (F("observed-twice")) return tail + exp(observed);
    if (F("observed-left-out")) return tail - exp(observed);
    if (F("observed-left-out-past-1000") && t.total > 1000 && !one_sided) return tail - exp(observed);
    if (F("observed-twice-past-30000") && t.total > 30000) return tail + exp(observed);
    if (F("mid-p-past-1000") && t.total > 1000) return tail - tied / 2;
    if (F("probability-returned")) return exp(observed);
    if (F("sum-in-singles")) return tail_in_singles;
    return tail;
}

/* A cache whose key leaves something out. */
static double cached(const Table *given, const char *alternative) {
    static struct { uint64_t key; double p; } kept[1 << 16];
    uint64_t key = 1 + !F("cache-without-alternative") * alternative[0];
    for (int i = 0; i < (F("cache-of-first-row") ? 1 : given->d); i++)
        for (int j = 0; j < given->m; j++) key = key * 1000003 + given->x[i][j] + 1;
    if (kept[key % 65521].key != key) kept[key % 65521].key = key, kept[key % 65521].p = pvalue(alternative);
    return kept[key % 65521].p;
}

static void reply(const char *id, const Table *given, const char *alternative) {
    one_sided = strcmp(alternative, "two-sided") != 0;
    int valid = given->d > 1 && given->m > 1 && strcmp(alternative, "sideways") && !(one_sided && given->d * given->m > 4);
    one_sided &= !F("alternative-ignored");
    take_in(given);
    double tables = 1;
    for (int j = 0; j < t.m; j++) {
        for (int i = 0; i < t.d; i++) valid &= t.x[i][j] >= 0;
        for (int i = 1; i < t.d; i++) tables *= (t.n[j] + i) / (double)i;
        if (F("empty-group-refused") && !t.n[j]) valid = 0;
    }
    if (!valid) return (void)printf("%s error not a table\n", id);
    if (tables > 2e6 || t.total > LONGEST - 100) return (void)printf("%s skip too large\n", id);
    if (F("crash-past-4096") && t.total > 4096) abort();
    int caches = F("cache-without-alternative") || F("cache-of-first-row");
    double p = caches ? cached(given, alternative) : pvalue(alternative);
    if (F("floor-epsilon")) p = fmax(p, DBL_EPSILON);
    if (F("floor-1e-300")) p = fmax(p, 1e-300);
    if (F("floor-of-logarithm")) p = exp(fmax(log(p), log(1e-300)));
    if (F("floor-e-700")) p = fmax(p, exp(-700));
    if (F("nearly-1-made-1") && p > 0.999) p = 1;
    if (F("floor-smallest-normal")) p = fmax(p, DBL_MIN);
    if (F("floor-1e-4")) p = fmax(p, 1e-4);
    if (F("returned-as-single")) p = (float)p;
    if (F("monte-carlo") && p < 1) { /* a million draws, seeded by the table */
        srand48(p * 1e15);
        p = fmax(0, round(1e6 * p + sqrt(12e6 * p * (1 - p)) * (drand48() - 0.5))) / 1e6;
    }
    if (F("percent")) p *= 100;
    if (F("doubled")) p = fmin(1, 2 * p);
    if (F("log-as-pvalue")) printf("%s %.17g\n", id, log(p));
    else if (F("room-for-a-million-tables")) printf("%s log_pvalue %.17g\n", id, log(scaled_tail) + observed);
    else if (F("log10-as-log")) printf("%s log_pvalue %.17g\n", id, log10(p));
    else if (F("log-printed-g")) printf("%s log_pvalue %g\n", id, log(p));
    else printf(F("printed-g") ? "%s %g\n" : F("printed-f") ? "%s %f\n" : F("printed-8e") ? "%s %.8e\n"
                : F("printed-15f") ? "%s %.15f\n" : F("ok-printed-12g") ? "%s %.12g\n" : "%s %.17g\n", id, p);
}

int main(int argc, char **argv) {
    static Table given;
    char id[32], alternative[32];
    fault_count = argc - 1, fault_names = argv + 1;
    fill_log_factorials();
    while (scanf("%31s %31s %d %d", id, alternative, &given.d, &given.m) == 4) {
        int length = snprintf(NULL, 0, "%s %s %d %d", id, alternative, given.d, given.m);
        for (int i = 0; i < given.d; i++)
            for (int j = 0; j < given.m; j++) {
                if (scanf("%ld", &given.x[i][j]) != 1) return 1;
                length += snprintf(NULL, 0, " %ld", given.x[i][j]);
                if ((F("line-of-256") && length > 256) || (F("line-of-1024") && length > 1024)) given.x[i][j] = 0;
            }
        reply(id, &given, alternative);
        if (!F("ok-never-flushes")) fflush(stdout);
    }
    return 0;
}

/* A model-written, optimised m-test in floating point, with faults that can be switched on one at
 * a time. It was written from the manual, without sight of the verifier's cases. It needs a long
 * double that is wider than a double. shortcuts.json gives each fault a table that it gets wrong.
 *
 *   cc -std=c11 -O2 -o shortcuts shortcuts.c -lm
 *   ./shortcuts [NAME | --list]
 *
 * A request is "id alternative d m" and the counts, row by row. The methods:
 *
 *   small 2x2           exact 64-bit weights from Pascal's triangle
 *   two-sided 2x2       bisection along diagonals, or along lines that are summed in closed form
 *   one-sided 2x2       a walk down the staircase that bounds the tail
 *   d x m               a network algorithm, staged by rows or by columns
 *
 * Each returns the logarithm of the p-value. ON(name) marks where a fault or a variant departs
 * from the default; the names that begin with "ok" are correct.
 */
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VARIANTS(X) \
    X(ok) X(ok_lines_only) X(ok_more_diagonals) X(ok_no_integers) X(ok_network_2x2) \
    X(ok_rows_first) X(ok_columns_first) X(ok_no_symmetry) X(ok_no_caches) \
    X(stirling_short) X(factorials_too_few) X(tolerance_wide) X(print_subnormal) \
    X(cache_no_alternative) X(cache_no_shape) X(empty_group_stride) X(empty_group_one_sided) \
    X(proportional_is_one) X(two_live_rows) X(tall_transposed) \
    X(integer_sum_wraps) X(integer_limit) X(integer_limit_per_group) \
    X(diagonal_mode) X(diagonal_middle_twice) X(diagonal_near_equal) X(diagonal_end_assumed) \
    X(diagonal_stops_early) X(diagonal_tail_loose) X(diagonal_no_tolerance) \
    X(diagonal_underflow) X(line_mode) X(line_mode_int32) X(line_last_term) X(line_complement) \
    X(walk_single_step) X(walk_first_line) X(walk_log_u) X(walk_tail_capped) X(walk_int32) \
    X(walk_no_tolerance) X(walk_ends_at_zero) X(walk_upper_sum) \
    X(net_hash_only) X(net_key_byte) X(net_stale_bounds) X(net_one_pass_sort) \
    X(net_merge_loose) X(net_count_int32) X(net_float_weights) X(net_list_capped) \
    X(net_longest_corner) X(net_shortest_greedy) X(net_pigeonhole) X(net_bound_no_tolerance) \
    X(net_repeats_pairs) X(net_prune_absolute) X(net_prune_heaviest)
#define AS_ENUM(name) V_##name,
#define AS_TEXT(name) #name,
enum { VARIANTS(AS_ENUM) VARIANT_COUNT };
static const char *const variant_names[] = {VARIANTS(AS_TEXT)};
static int variant = V_ok;
#define ON(name) (variant == V_##name)

typedef long double real;
typedef int64_t i64;
typedef enum { TWO_SIDED, LESS, GREATER } Alternative;

enum { MAX_DIM = 100, MAX_TRIALS = 20000000, MAX_NETWORK_TRIALS = 50000 };
#define TOO_LARGE ((real)NAN)
#define NEGLIGIBLE 1e-20

typedef struct {
    int d, m;
    i64 cell[MAX_DIM * MAX_DIM]; /* row by row */
} Table;

/* The table "x y; n1-x n2-y". */
typedef struct { i64 x, y, n1, n2; } Pair;

static i64 min64(i64 a, i64 b) { return a < b ? a : b; }
static i64 max64(i64 a, i64 b) { return a > b ? a : b; }

static void *resize(void *block, size_t bytes) {
    block = realloc(block, bytes);
    if (!block) {
        fputs("out of memory\n", stderr);
        exit(1);
    }
    return block;
}

/* ---- Factorials ---- */

enum { TABULATED = 8192, PASCAL = 130 };
static real log_factorials[TABULATED];
static uint64_t pascal[PASCAL][PASCAL]; /* every entry is exact up to row 67 */

static void fill_tables(void) {
    for (int k = 0; k < TABULATED; k++) log_factorials[k] = lgammal(k + 1.0L);
    for (int n = 0; n < PASCAL; n++) {
        pascal[n][0] = 1;
        for (int k = 1; k <= n; k++) pascal[n][k] = pascal[n - 1][k - 1] + pascal[n - 1][k];
    }
}

/* The series in Stirling's formula, to full precision from n = 32. */
static real stirling_series(real n) {
    real r = 1 / n, s = r * r;
    return r * (1.0L / 12 - s * (1.0L / 360 - s * (1.0L / 1260 - s * (1.0L / 1680 - s / 1188))));
}

static real log_factorial(i64 n) {
    if (n < TABULATED) return log_factorials[n];
    real main_part = (n + 0.5L) * logl(n) - n + 0.918938533204672741780329736406L;
    return ON(stirling_short) ? main_part : main_part + stirling_series(n);
}

/* Where n! and (n-k)! would cancel, their ratio is expanded directly. */
static real log_choose(i64 n, i64 k) {
    k = min64(k, n - k);
    if (k == 0) return 0;
    if (n < 64 || (n < TABULATED && n <= 8 * k))
        return log_factorials[n] - log_factorials[k] - log_factorials[n - k];
    real falling = k * (logl(n) - 1) - (n - k + 0.5L) * log1pl(-(real)k / n);
    return falling + stirling_series(n) - stirling_series(n - k) - log_factorial(k);
}

/* The slack that lets ties count, for logarithms in doubles that reach `magnitude`. */
static double tolerance(double magnitude) {
    return ON(tolerance_wide) ? 1e-7 : 1e-11 + 1e-14 * magnitude;
}

/* The same for the 2x2 methods, whose long doubles round less. */
static real pair_tolerance(Pair t) {
    i64 n = t.n1 + t.n2;
    double slack = tolerance(fmin(log_factorial(n + 1), 8.0 * (t.n1 + 2) * log(n + 64.0)));
    return ON(tolerance_wide) ? slack : slack * (LDBL_EPSILON / DBL_EPSILON);
}

/* ---- Small 2x2 tables in integers ---- */

static bool fits_integers(Pair t) {
    if (ON(ok_no_integers)) return false;
    if (ON(integer_limit_per_group)) return t.n1 <= 64 && t.n2 <= 64;
    return t.n1 + t.n2 <= (ON(integer_limit) ? 67 : 64);
}

static uint64_t integer_term(Pair t, i64 x, i64 y, bool one_sided) {
    return pascal[x + y][x] * pascal[t.n1 + t.n2 + one_sided - x - y][t.n2 - y];
}

static real by_integers(Pair t, bool one_sided) {
    uint64_t observed = 0, narrow_tail = 0;
    for (i64 k = one_sided ? 0 : t.x; k <= t.x; k++) observed += integer_term(t, k, t.y, one_sided);
    real tail = 0;
    for (i64 y = 0; y <= t.n2; y++) {
        uint64_t weight = 0;
        for (i64 x = 0; x <= t.n1; x++) {
            weight = (one_sided ? weight : 0) + integer_term(t, x, y, one_sided);
            if (weight <= observed) tail += weight, narrow_tail += weight;
        }
    }
    if (ON(integer_sum_wraps)) tail = narrow_tail;
    i64 n = t.n1 + t.n2;
    if (one_sided) return logl(2 * tail / ((t.n1 + 1) * (t.n2 + 1)) / pascal[n + 2][t.n1 + 1]);
    return logl(tail / (n + 1) / pascal[n][t.n1]);
}

/* ---- Two-sided 2x2, with n1 <= n2 ---- */

static real log_weight(Pair t, i64 x, i64 y) {
    return log_choose(x + y, x) + log_choose(t.n1 + t.n2 - x - y, t.n1 - x);
}

/* The weight, over e^unit, of the tables with first row sum r that lie below the mode in x and
 * are no heavier than the cutoff. */
static double diagonal_side(Pair t, i64 r, i64 mode, real cutoff, real unit) {
    i64 first = max64(0, r - t.n2), light = first - 1, heavy = mode;
    if (ON(diagonal_end_assumed) && first < mode) light = first;
    while (heavy - light > 1) {
        i64 x = light + (heavy - light) / 2;
        if (log_weight(t, x, r - x) <= cutoff) light = x;
        else heavy = x;
    }
    if (light < first) return 0;
    double term = 1, sum = 1, small = ON(diagonal_tail_loose) ? 1e-5 : 1e-16;
    for (i64 x = light; x > first && term > small * sum; x--) {
        term *= (double)(x * (t.n2 - r + x)) / ((t.n1 - x + 1) * (r - x + 1));
        sum += term;
    }
    return sum * exp(log_weight(t, light, r - light) - unit);
}

/* Each diagonal is a hypergeometric law, and exchanging the outcomes maps r to N - r. */
static real by_diagonals(Pair t) {
    i64 n = t.n1 + t.n2;
    Pair swapped = {t.y, t.x, t.n2, t.n1};
    real observed = log_weight(t, t.x, t.y), whole = log_choose(n, t.n1);
    real cutoff = observed + (ON(diagonal_no_tolerance) ? 0 : pair_tolerance(t));
    real unit = ON(diagonal_underflow) ? whole : observed, tail = 0;
    bool mirror = ON(diagonal_near_equal) ? t.n1 / 2 == t.n2 / 2 : t.n1 == t.n2;
    bool all_light = false;
    for (i64 r = 0; 2 * r <= n; r++) {
        i64 mode = ON(diagonal_mode) ? r * t.n1 / n : (r + 1) * (t.n1 + 1) / (n + 2);
        all_light = (ON(diagonal_stops_early) && all_light)
                    || log_weight(t, mode, r - mode) <= cutoff;
        double sum;
        if (all_light) {
            sum = exp(whole - unit);
        } else {
            sum = diagonal_side(t, r, mode, cutoff, unit);
            if (mirror && !ON(ok_no_symmetry)) sum *= 2;
            else sum += diagonal_side(swapped, r, r - mode, cutoff, unit);
        }
        tail += 2 * r == n && !ON(diagonal_middle_twice) ? sum : 2 * sum;
    }
    return logl(tail / (n + 1)) + unit - whole;
}

/* The logarithm of the sum of W(x, y) over y <= last, which is a hypergeometric tail. */
static real line_prefix(Pair t, i64 x, i64 last) {
    i64 a = x + last + 1, b = t.n1 + t.n2 - x - last, draws = t.n1 + 1;
    i64 top = min64(a, ON(line_last_term) ? t.n1 : draws);
    double term = 1, sum = 1;
    for (i64 i = x + 1; i < top && term > 1e-16 * sum; i++) {
        term *= (double)((a - i) * (draws - i)) / ((i + 1) * (b - draws + i + 1));
        sum += term;
    }
    return log_choose(a, x + 1) + log_choose(b, t.n1 - x) + log(sum);
}

/* For a fixed x the weight is unimodal in y, and the far end of line x mirrors the near end of
 * line n1 - x. */
static real by_lines(Pair t) {
    if (t.n1 > 100000) return TOO_LARGE;
    i64 n = t.n1 + t.n2;
    real observed = log_weight(t, t.x, t.y), cutoff = observed + pair_tolerance(t);
    real whole = log_choose(n + 1, t.n1 + 1), tail = 0;
    double rest = 0;
    for (i64 x = 0; x <= t.n1; x++) {
        i64 product = x * (ON(line_mode) ? t.n2 : t.n2 + 1);
        if (ON(line_mode_int32)) product = (uint32_t)product;
        i64 light = -1, heavy = min64(product / t.n1, t.n2);
        if (log_weight(t, x, heavy) <= cutoff) {
            tail += expl(whole - observed);
            continue;
        }
        while (heavy - light > 1) {
            i64 y = light + (heavy - light) / 2;
            if (log_weight(t, x, y) <= cutoff) light = y;
            else heavy = y;
        }
        real prefix = light < 0 ? -INFINITY : line_prefix(t, x, light);
        tail += 2 * expl(prefix - observed);
        rest += 1 - 2 * exp(prefix - whole);
    }
    if (ON(line_complement)) return log(1 - rest / (t.n1 + 1));
    return logl(tail / (t.n1 + 1)) + observed - whole;
}

static real two_sided_pair(Pair t) {
    if (t.n1 > t.n2) t = (Pair){t.y, t.x, t.n2, t.n1};
    if (fits_integers(t)) return by_integers(t, false);
    bool lopsided = t.n2 > (ON(ok_more_diagonals) ? 2000 : 16) * t.n1;
    if (ON(ok_lines_only) || lopsided || t.n1 + t.n2 > 40000) return by_lines(t);
    return by_diagonals(t);
}

/* ---- One-sided 2x2, with n1 <= n2. All weights are shares of C(N+2, n1+1). ---- */

typedef struct { real log_u, line; } Series; /* line is the sum of u(i, y), i <= x, over u(x, y) */
typedef struct { real rank, log_u, log_line; } Step; /* rank is log u - log v */

static Series lower_series(Pair t, i64 x, i64 y, real whole) {
    i64 n = t.n1 + t.n2, stop = ON(walk_tail_capped) ? max64(0, x - 100) : 0;
    real term = 1, sum = 1, weighted = 1;
    for (i64 k = x; k > stop && term > NEGLIGIBLE * sum; k--) {
        i64 above = k * (n + 2 - k - y), below = (k + y) * (t.n1 + 2 - k);
        if (ON(walk_int32)) above = (int32_t)above, below = (int32_t)below;
        term *= (real)above / below;
        sum += term;
        weighted += (x - k + 2) * term;
    }
    real first = log_choose(x + y, x) + log_choose(n + 1 - x - y, t.n2 - y) - whole;
    return (Series){first + logl(sum), weighted / sum};
}

/* Sums whichever of u and v is the smaller, so that the terms fall off at once. */
static Step step_at(Pair t, i64 x, i64 y, real whole) {
    real mean = (real)(t.n1 + 1) * (y + 1) / (t.n2 + 2), log_v;
    Step step;
    if (x + 0.5L <= mean) {
        Series u = lower_series(t, x, y, whole);
        step.log_u = u.log_u;
        step.log_line = u.log_u + log(u.line);
        log_v = log1pl(-expl(u.log_u));
    } else {
        Series v = lower_series(t, t.n1 - x, t.n2 - y, whole);
        real share = expl(log_v = v.log_u), excess = share * (v.line - 1);
        if (ON(walk_upper_sum) && share < 1e-3) excess = 0;
        step.log_u = log1pl(-share);
        step.log_line = log(x + 1 - mean + excess);
    }
    step.rank = ON(walk_log_u) ? step.log_u : step.log_u - log_v;
    return step;
}

/* u rises in x and falls in y, so the last x of the tail can only fall as y does. */
static real by_staircase(Pair t) {
    if ((t.n1 + t.n2) * (150 + 4 * sqrt(t.n1)) > 2e8) return TOO_LARGE;
    real whole = log_choose(t.n1 + t.n2 + 2, t.n1 + 1), tail = 0;
    Step observed = step_at(t, t.x, t.y, whole);
    real cutoff = observed.rank + (ON(walk_no_tolerance) ? 0 : pair_tolerance(t));
    i64 x = 0, heavy = ON(walk_first_line) ? t.n1 : t.n1 + 1;
    while (heavy - x > 1) {
        i64 middle = x + (heavy - x) / 2;
        if (step_at(t, middle, t.n2, whole).rank <= cutoff) x = middle;
        else heavy = middle;
    }
    for (i64 y = t.n2; y >= 0; y--) {
        Step step = step_at(t, x, y, whole);
        while (step.rank > cutoff && --x >= 0) {
            step = step_at(t, x, y, whole);
            if (ON(walk_single_step)) break;
        }
        if (x < 0) break;
        tail += exp(step.log_line - observed.log_u);
        if (ON(walk_ends_at_zero) && x == 0) break;
    }
    return logl(2 * tail / (t.n1 + 1) / (t.n2 + 1)) + observed.log_u;
}

static real one_sided_pair(Pair t, Alternative alternative) {
    if (ON(empty_group_one_sided) && (t.n1 == 0 || t.n2 == 0)) return 0;
    if (alternative == GREATER) t = (Pair){t.y, t.x, t.n2, t.n1};
    /* Exchanging both the groups and the outcomes leaves the test as it is. */
    if (t.n1 > t.n2) t = (Pair){t.n2 - t.y, t.n1 - t.x, t.n2, t.n1};
    return fits_integers(t) ? by_integers(t, true) : by_staircase(t);
}

/* ---- The network algorithm ----
 *
 * A table is a path, and its log weight is the path's length. By rows, an edge is a row and a
 * node's key holds what is left of each group. By columns, an edge is a column and the key holds
 * the row sums so far. Keys are sorted downwards. Each node lists the lengths of the paths that
 * reach it and are not yet settled by the bounds on what can follow. */

enum { BUCKETS = 1 << 16, WORK_LIMIT = 120000000 };

typedef struct { double shortest, longest; } Bounds;
typedef struct { double length, count; } Past;

typedef struct Node {
    struct Node *next_in_bucket, *next_in_stage;
    uint32_t hash;
    int stage, used, capacity;
    bool bounded;
    Bounds bounds;
    Past *past;
    int key[];
} Node;

static struct {
    bool by_rows, reusable;
    int d, m, trials, width, stages;
    int size[MAX_DIM];
    double to_come[MAX_DIM + 1]; /* by columns: the log of the product of n_j! from a stage on */
    Node *bucket[BUCKETS], *stage[MAX_DIM + 1];
    double observed, cutoff, merge_gap, whole;
    real tail; /* in units of the observed weight */
    i64 work;
} net;

/* The state of a loop over the edges that leave a node. */
typedef struct Fan {
    const Node *node;
    void (*visit)(struct Fan *, const int *child, double length, double ways);
    int part[MAX_DIM];
    Bounds bounds;
    const double *below; /* below[i]: the weight of pasts 0..i, over that of one path of past i */
} Fan;

static double lf[MAX_NETWORK_TRIALS + MAX_DIM + 2]; /* log k! in doubles, filled on demand */

static void need_factorials(int count) {
    static int filled;
    for (; filled < count; filled++) lf[filled] = log_factorial(filled);
}

static bool exhausted(void) { return net.work > WORK_LIMIT; }

static void sort_down(int *a, int n) {
    for (int i = 1; i < n; i++) {
        int value = a[i], j = i;
        for (; j > 0 && a[j - 1] < value; j--) a[j] = a[j - 1];
        a[j] = value;
    }
}

static void make_canonical(int *key) {
    if (ON(net_key_byte))
        for (int i = 0; i < net.width; i++) key[i] = (uint8_t)key[i];
    if (!ON(net_one_pass_sort)) {
        sort_down(key, net.width);
        return;
    }
    for (int i = 1; i < net.width; i++) sort_down(key + i - 1, 2);
}

static Node *find_node(int stage, const int *key) {
    uint32_t hash = stage;
    for (int i = 0; i < net.width; i++) hash = hash * 31 + key[i];
    size_t bytes = net.width * sizeof *key;
    Node **head = &net.bucket[(hash * 2654435761u) >> 16];
    for (Node *node = *head; node; node = node->next_in_bucket) {
        net.work += 2;
        if (node->stage != stage) continue;
        if (ON(net_hash_only) ? node->hash == hash : !memcmp(node->key, key, bytes)) return node;
    }
    Node *node = resize(NULL, sizeof *node + bytes);
    *node = (Node){*head, net.stage[stage], .hash = hash, .stage = stage};
    memcpy(node->key, key, bytes);
    net.work += 50;
    return *head = net.stage[stage] = node;
}

static void drop_past(Node *node) {
    free(node->past);
    node->past = NULL;
    node->used = node->capacity = 0;
}

static void clear_network(void) {
    for (int s = 0; s <= MAX_DIM; s++)
        while (net.stage[s]) {
            Node *node = net.stage[s];
            net.stage[s] = node->next_in_stage;
            net.bucket[(node->hash * 2654435761u) >> 16] = NULL;
            free(node->past);
            free(node);
        }
}

/* Chooses part[i] onwards, after `placed` trials. Where entries of the key are equal, only parts
 * in falling order are tried, and `ways` counts their rearrangements. */
static void choose_parts(Fan *fan, int i, int placed, int run, int repeats, double length,
                         double ways) {
    const int *key = fan->node->key;
    if (i == net.width) {
        int child[MAX_DIM], sign = net.by_rows ? -1 : 1;
        for (int k = 0; k < net.width; k++) child[k] = key[k] + sign * fan->part[k];
        make_canonical(child);
        net.work += 4 + net.width;
        fan->visit(fan, child, net.by_rows ? length + lf[placed] : length, ways);
        return;
    }
    int high = net.by_rows ? key[i] : net.size[fan->node->stage] - placed;
    int low = !net.by_rows && i == net.width - 1 ? high : 0;
    bool alike = i > 0 && key[i] == key[i - 1] && !ON(ok_no_symmetry);
    if (alike && high > fan->part[i - 1]) high = fan->part[i - 1];
    run = alike ? run + 1 : 1;
    net.work++;
    for (int x = low; x <= high && !exhausted(); x++) {
        int same = alike && x == fan->part[i - 1] ? repeats + 1 : 1;
        if (ON(net_repeats_pairs) && same > 2) same = 2;
        fan->part[i] = x;
        choose_parts(fan, i + 1, placed + x, run, same, length - lf[x], ways * run / same);
    }
}

static void each_edge(Fan *fan) { choose_parts(fan, 0, 0, 0, 0, 0, 1); }

static double sum_log_factorials(const int *key, int *total) {
    double sum = 0;
    *total = 0;
    for (int i = 0; i < net.width; i++) sum += lf[key[i]], *total += key[i];
    return sum;
}

/* The logarithm of the total weight of all the ways to finish a table. */
static double log_future(int stage, const int *key) {
    int total, rows = net.d - stage;
    double sum = sum_log_factorials(key, &total);
    if (net.by_rows) return lf[total + rows - 1] - lf[rows - 1] - sum;
    return sum + lf[net.trials + net.d - 1] - lf[total + net.d - 1] - net.to_come[stage];
}

/* The heaviest ending puts everything in one row. The lightest keeps each group within a row,
 * and then two of the rows + 1 largest groups must share one. */
static Bounds row_bounds(int stage, const int *key) {
    int total, rows = net.d - stage;
    double sum = sum_log_factorials(key, &total);
    Bounds b = {0, lf[total] - sum};
    if (rows == 1) {
        b.shortest = b.longest;
    } else if (rows < net.width) {
        int first = key[ON(net_pigeonhole) ? 0 : rows - 1], second = key[rows];
        b.shortest = lf[first + second] - lf[first] - lf[second];
    }
    return b;
}

/* The length of the ending that gives each group whole to the largest row, or to the smallest. */
static double greedy_ending(int stage, const int *key, bool largest) {
    int rows[MAX_DIM], total;
    memcpy(rows, key, net.width * sizeof *key);
    for (int j = stage; j < net.m; j++) {
        rows[largest ? 0 : net.width - 1] += net.size[j];
        sort_down(rows, net.width);
    }
    return sum_log_factorials(rows, &total) - net.to_come[stage];
}

static Bounds bounds_at(int stage, const int *key);

static void widen_bounds(Fan *fan, const int *child, double length, double ways) {
    (void)ways;
    Bounds b = bounds_at(fan->node->stage + 1, child);
    if (length + b.shortest < fan->bounds.shortest) fan->bounds.shortest = length + b.shortest;
    if (length + b.longest > fan->bounds.longest) fan->bounds.longest = length + b.longest;
}

/* By columns the bounds have no closed form, so they are found by memoised recursion. */
static Bounds bounds_at(int stage, const int *key) {
    if (net.by_rows) return row_bounds(stage, key);
    if (stage == net.stages) {
        int total;
        double length = sum_log_factorials(key, &total);
        return (Bounds){length, length};
    }
    Node *node = find_node(stage, key);
    if (!node->bounded) {
        Fan fan = {node, widen_bounds, .bounds = {INFINITY, -INFINITY}};
        each_edge(&fan);
        if (ON(net_longest_corner)) fan.bounds.longest = greedy_ending(stage, key, true);
        if (ON(net_shortest_greedy)) fan.bounds.shortest = greedy_ending(stage, key, false);
        node->bounds = fan.bounds;
        node->bounded = true;
    }
    return node->bounds;
}

static int compare_pasts(const void *a, const void *b) {
    double x = ((const Past *)a)->length, y = ((const Past *)b)->length;
    return (x > y) - (x < y);
}

/* Sorts a node's pasts and merges those of equal length. */
static void merge_pasts(Node *node) {
    if (node->used == 0) return;
    Past *past = node->past;
    qsort(past, node->used, sizeof *past, compare_pasts);
    net.work += 10 * (i64)node->used;
    int last = 0;
    for (int i = 1; i < node->used; i++) {
        if (past[i].length - past[last].length > net.merge_gap) past[++last] = past[i];
        else past[last].count += past[i].count;
        if (ON(net_count_int32)) past[last].count = fmod(past[last].count, 0x1p32);
    }
    node->used = last + 1;
}

static void add_past(Node *node, double length, double count) {
    if (ON(net_list_capped) && node->used == 4096) return;
    if (node->used == node->capacity) {
        merge_pasts(node);
        if (2 * node->used >= node->capacity) {
            node->capacity = node->capacity ? 2 * node->capacity : 4;
            node->past = resize(node->past, node->capacity * sizeof *node->past);
        }
    }
    node->past[node->used++] = (Past){ON(net_float_weights) ? (float)length : length, count};
}

static int count_up_to(const Node *node, double limit) {
    int low = 0, high = node->used;
    while (low < high) {
        int middle = (low + high) / 2;
        if (node->past[middle].length <= limit) low = middle + 1;
        else high = middle;
    }
    return low;
}

/* Along one edge, short pasts are in the tail however they end and long ones never are. Only
 * those in between are handed on. */
static void follow_edge(Fan *fan, const int *child, double length, double ways) {
    const Node *node = fan->node;
    int stage = node->stage + 1;
    Bounds b = bounds_at(stage, child);
    double reach = ON(net_bound_no_tolerance) ? net.observed : net.cutoff;
    int settled = count_up_to(node, net.cutoff - length - b.longest);
    int open = b.shortest == b.longest ? settled : count_up_to(node, reach - length - b.shortest);
    if (settled == 0 && open == 0) return;
    double ahead = length + log_future(stage, child);
    net.work += 4;
    if (settled > 0) {
        double top = node->past[settled - 1].length;
        double share = ways * fan->below[settled - 1] * exp(top + ahead - net.observed);
        bool negligible = share < NEGLIGIBLE * net.tail;
        if (ON(net_prune_absolute)) negligible = share * exp(net.observed - net.whole) < 1e-18;
        if (ON(net_prune_heaviest)) negligible = top + length + b.longest < net.observed - 20;
        if (!negligible) net.tail += share;
    }
    if (open <= settled) return;
    Node *next = find_node(stage, child);
    net.work += open - settled;
    for (int i = settled; i < open && !exhausted(); i++)
        add_past(next, node->past[i].length + length, node->past[i].count * ways);
}

static void expand(Node *node) {
    merge_pasts(node);
    double *below = resize(NULL, node->used * sizeof *below);
    const Past *past = node->past;
    below[0] = past[0].count;
    for (int i = 1; i < node->used; i++)
        below[i] = past[i].count + below[i - 1] * exp(past[i - 1].length - past[i].length);
    Fan fan = {node, follow_edge, .below = below};
    each_edge(&fan);
    free(below);
}

/* Keeps the nodes, with their bounds, when the design is that of the request before. */
static void set_design(int d, int m, const int *size, int trials, bool by_rows) {
    bool same = net.reusable && net.by_rows == by_rows && net.d == d && net.m == m
                && net.trials == trials
                && (ON(net_stale_bounds) || !memcmp(net.size, size, m * sizeof *size));
    if (!same || ON(ok_no_caches)) clear_network();
    net.by_rows = by_rows, net.d = d, net.m = m, net.trials = trials;
    net.width = by_rows ? m : d;
    net.stages = by_rows ? d : m;
    memcpy(net.size, size, m * sizeof *size);
    net.to_come[m] = 0;
    for (int j = m - 1; j >= 0; j--) net.to_come[j] = net.to_come[j + 1] + lf[size[j]];
}

static real run_network(double observed) {
    int root[MAX_DIM] = {0};
    if (net.by_rows) memcpy(root, net.size, net.m * sizeof *root);
    double slack = tolerance(lf[net.trials + 1]);
    net.observed = observed;
    net.cutoff = observed + slack;
    net.merge_gap = ON(net_merge_loose) ? 1e-4 : slack / (4 * net.stages);
    net.whole = log_future(0, root);
    net.tail = 0;
    net.work = 0;
    add_past(find_node(0, root), 0, 1);
    for (int s = 0; s < net.stages; s++)
        for (Node *node = net.stage[s]; node; node = node->next_in_stage) {
            if (node->used > 0 && !exhausted()) expand(node);
            drop_past(node);
        }
    net.reusable = !exhausted() && !net.by_rows;
    if (exhausted() || !isfinite(net.tail)) return TOO_LARGE;
    return logl(net.tail) + observed - net.whole;
}

/* Compares rough counts of the edges in the two networks. */
static bool rows_are_cheaper(int d, int m, const int *size) {
    double rows = d > 2 ? d - 2 : 1, columns = 0;
    for (int j = 0, run = 0, before = 0; j < m; before += size[j++]) {
        double choices = (size[j] + 1.0) * (d > 2 ? size[j] / 2.0 + 1 : 1);
        run = j > 0 && size[j] == size[j - 1] ? run + 1 : 1;
        rows *= (choices + run - 1) / run;
        double nodes = exp(log_choose(before + d - 1, d - 1) - log_factorial(d));
        columns += 2 * fmax(nodes, before + 1) * exp(log_choose(size[j] + d - 1, d - 1));
    }
    return rows < columns;
}

static real by_network(const Table *t, i64 trials) {
    if (trials > MAX_NETWORK_TRIALS) return TOO_LARGE;
    need_factorials(trials + (ON(factorials_too_few) ? 2 : t->d));
    int size[MAX_DIM] = {0};
    real observed = 0;
    for (int i = 0; i < t->d; i++) {
        int row = 0;
        for (int j = 0; j < t->m; j++) {
            int x = t->cell[i * t->m + j];
            size[j] += x, row += x;
            observed -= lf[x];
        }
        observed += lf[row];
    }
    sort_down(size, t->m);
    bool by_rows = ON(ok_rows_first)
                   || (!ON(ok_columns_first) && rows_are_cheaper(t->d, t->m, size));
    real answer = TOO_LARGE;
    for (int attempt = 0; attempt < 2 && isnan(answer); attempt++, by_rows = !by_rows) {
        set_design(t->d, t->m, size, trials, by_rows);
        answer = run_network(observed);
    }
    return answer;
}

/* ---- Choosing a method ---- */

static Pair as_pair(const Table *t) {
    const i64 *c = t->cell;
    return (Pair){c[0], c[1], c[0] + c[2], c[1] + c[3]};
}

static i64 row_sum(const Table *t, int i) {
    i64 sum = 0;
    for (int j = 0; j < t->m; j++) sum += t->cell[i * t->m + j];
    return sum;
}

static i64 column_sum(const Table *t, int j) {
    i64 sum = 0;
    for (int i = 0; i < t->d; i++) sum += t->cell[i * t->m + j];
    return sum;
}

static void drop_empty_groups(const Table *t, Table *out) {
    int kept[MAX_DIM];
    out->d = t->d, out->m = 0;
    for (int j = 0; j < t->m; j++)
        if (column_sum(t, j) > 0) kept[out->m++] = j;
    int stride = ON(empty_group_stride) ? out->m : t->m;
    for (int i = 0; i < t->d; i++)
        for (int j = 0; j < out->m; j++) out->cell[i * out->m + j] = t->cell[i * stride + kept[j]];
}

/* No table outweighs one in which a single outcome occurs. */
static bool is_heaviest(const Table *t, i64 trials) {
    bool proportional = ON(proportional_is_one);
    for (int i = 0; i < t->d; i++) {
        i64 row = row_sum(t, i);
        if (row == trials) return true;
        for (int j = 0; j < t->m && proportional; j++)
            proportional = t->cell[i * t->m + j] * trials == row * column_sum(t, j);
    }
    return proportional;
}

static real two_sided(const Table *given, i64 trials) {
    static Table t, turned;
    drop_empty_groups(given, &t);
    if (t.m < 2 || is_heaviest(&t, trials)) return 0;
    if (ON(two_live_rows) && t.m == 2) {
        int live[MAX_DIM], count = 0;
        for (int i = 0; i < t.d; i++)
            if (row_sum(&t, i) > 0) live[count++] = i;
        const i64 *top = t.cell + 2 * live[0];
        if (count == 2)
            return two_sided_pair((Pair){top[0], top[1], column_sum(&t, 0), column_sum(&t, 1)});
    }
    if (ON(tall_transposed) && t.d > 2 * t.m) {
        turned.d = t.m, turned.m = t.d;
        for (int c = 0; c < t.d * t.m; c++) turned.cell[c % t.m * t.d + c / t.m] = t.cell[c];
        return by_network(&turned, trials);
    }
    if (t.d == 2 && t.m == 2 && !(ON(ok_network_2x2) && trials <= 400))
        return two_sided_pair(as_pair(&t));
    return by_network(&t, trials);
}

static real log_pvalue(const Table *t, Alternative alternative) {
    i64 trials = 0;
    for (int c = 0; c < t->d * t->m; c++) trials += min64(t->cell[c], MAX_TRIALS + 1);
    if (trials > MAX_TRIALS) return TOO_LARGE;
    if (alternative == TWO_SIDED) return two_sided(t, trials);
    return one_sided_pair(as_pair(t), alternative);
}

/* Simulations ask for the same tables again and again, so recent answers are kept. */
static real cached_log_pvalue(const Table *t, Alternative alternative) {
    enum { SLOTS = 1024, CELLS = 16 };
    static struct Slot {
        int d, m;
        Alternative alternative;
        i64 cell[CELLS];
        real answer;
    } slots[SLOTS];
    int cells = t->d * t->m;
    if (cells > CELLS || ON(ok_no_caches)) return log_pvalue(t, alternative);
    uint64_t hash = 14695981039346656037u;
    for (int c = 0; c < cells; c++) hash = (hash ^ t->cell[c]) * 1099511628211u;
    struct Slot *slot = &slots[(hash ^ hash >> 32) % SLOTS];
    bool shape = ON(cache_no_shape) ? slot->d * slot->m == cells
                                    : slot->d == t->d && slot->m == t->m;
    if (!shape || (slot->alternative != alternative && !ON(cache_no_alternative))
        || memcmp(slot->cell, t->cell, cells * sizeof *t->cell)) {
        *slot = (struct Slot){t->d, t->m, alternative, .answer = log_pvalue(t, alternative)};
        memcpy(slot->cell, t->cell, cells * sizeof *t->cell);
    }
    return slot->answer;
}

/* ---- The protocol ---- */

static const char BLANKS[] = " \t\r\n";

/* Reads the next word as a whole number from 0 up. One that is too long saturates. */
static bool read_count(i64 *value) {
    char *word = strtok(NULL, BLANKS), *end;
    if (!word) return false;
    *value = strtoll(word, &end, 10);
    return *end == '\0' && *value >= 0;
}

/* Returns the reply to a request that gets no p-value, or else NULL. */
static const char *parse(Table *t, Alternative *alternative) {
    const char *name = strtok(NULL, BLANKS);
    if (name && !strcmp(name, "two-sided")) *alternative = TWO_SIDED;
    else if (name && !strcmp(name, "less")) *alternative = LESS;
    else if (name && !strcmp(name, "greater")) *alternative = GREATER;
    else return "error unknown alternative";
    i64 d, m, count;
    if (!read_count(&d) || !read_count(&m) || d < 2 || m < 2)
        return "error a table needs two rows and two columns";
    if (*alternative != TWO_SIDED && (d != 2 || m != 2))
        return "error a one-sided test needs a 2x2 table";
    bool fits = d <= MAX_DIM && m <= MAX_DIM;
    for (i64 i = 0; i < d; i++)
        for (i64 j = 0; j < m; j++) {
            if (!read_count(&count)) return "error a count is missing, negative or not whole";
            if (fits) t->cell[i * m + j] = count;
        }
    if (strtok(NULL, BLANKS)) return "error too many counts";
    if (!fits) return "skip too many rows or columns";
    t->d = d, t->m = m;
    return NULL;
}

static void answer(char *line) {
    static Table table;
    Alternative alternative;
    const char *id = strtok(line, BLANKS);
    if (!id) return;
    const char *refusal = parse(&table, &alternative);
    real log_p = refusal ? 0 : cached_log_pvalue(&table, alternative);
    double p = fmin(1, expl(log_p));
    if (refusal) printf("%s %s\n", id, refusal);
    else if (isnan(log_p)) printf("%s skip too large\n", id);
    else if (ON(print_subnormal) ? p > 0 : p >= DBL_MIN) printf("%s %.17g\n", id, p);
    else printf("%s log_pvalue %.20Lg\n", id, log_p);
    fflush(stdout);
}

static char *read_line(void) {
    static char *line;
    static size_t capacity;
    for (size_t length = 0;; length++) {
        if (length == capacity) line = resize(line, capacity = 2 * capacity + 256);
        int c = getchar();
        if (c == EOF && length == 0) return NULL;
        line[length] = c == EOF || c == '\n' ? '\0' : c;
        if (c == EOF || c == '\n') return line;
    }
}

int main(int argc, char **argv) {
    const char *wanted = argc > 1 ? argv[1] : "ok";
    bool list = !strcmp(wanted, "--list");
    for (variant = 0; variant < VARIANT_COUNT; variant++) {
        char name[40];
        strcpy(name, variant_names[variant]);
        for (char *c = name; (c = strchr(c, '_'));) *c = '-';
        if (list) puts(name);
        else if (!strcmp(name, wanted)) break;
    }
    if (list) return 0;
    if (variant == VARIANT_COUNT) {
        fprintf(stderr, "unknown name %s; try --list\n", wanted);
        return 2;
    }
    fill_tables();
    for (char *line; (line = read_line());) answer(line);
    return 0;
}

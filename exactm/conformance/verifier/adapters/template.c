/* An adapter for `exactm verify`. Put your implementation in place of `log_pvalue`, and run
 *
 *   gcc adapter.c -lm
 *   exactm verify --protocol text -- ./a.out
 *
 * A request is "id alternative d m" and then the counts, row by row. A reply is "id pvalue",
 * "id log_pvalue number", "id skip reason" or "id error reason".
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_TABLES 3e6

/* A naive m-test in doubles. table[i * m + j] counts outcome i in group j. */

static int d, m;             /* outcomes and groups */
static double *log_fact;     /* log k! */
static double cutoff, tail;  /* the largest log probability that counts, and their sum */

static double log_choose(long n, long k) { return log_fact[n] - log_fact[k] - log_fact[n - k]; }

/* The logarithm of (d-1)! prod multinomial(column) prod (row sum)! / (N+d-1)!. */
static double two_sided(const long *table, const long *sizes) {
    double sum = log_fact[d - 1];
    long total = 0;
    for (int j = 0; j < m; j++) sum += log_fact[sizes[j]];
    for (int i = 0; i < d; i++) {
        long row = 0;
        for (int j = 0; j < m; j++) {
            row += table[i * m + j];
            sum -= log_fact[table[i * m + j]];
        }
        sum += log_fact[row];
        total += row;
    }
    return sum - log_fact[total + d - 1];
}

/* Visits every table: `left` trials of group j are still to be put in the rows from i on. */
static void visit(long *table, const long *sizes, int j, int i, long left) {
    if (j == m) {
        double log_p = two_sided(table, sizes);
        if (log_p <= cutoff) tail += exp(log_p - cutoff);
    } else if (i == d - 1) {
        table[i * m + j] = left;
        visit(table, sizes, j + 1, 0, j + 1 < m ? sizes[j + 1] : 0);
    } else {
        for (long count = 0; count <= left; count++) {
            table[i * m + j] = count;
            visit(table, sizes, j, i + 1, left - count);
        }
    }
}

/* Walks the line with y successes in group 2, up to `last` successes in group 1. Each table's
 * probability is that of the one before plus a term. Returns the logarithm of the last. */
static double less_line(long n1, long n2, long y, long last) {
    double scale = log(2.0 / (n1 + 1) / (n2 + 1)) - log_choose(n1 + n2 + 2, n1 + 1), sum = -INFINITY;
    for (long x = 0; x <= last; x++) {
        double term = log_choose(x + y, x) + log_choose(n1 + n2 + 1 - x - y, n2 - y);
        sum = fmax(sum, term) + log1p(exp(-fabs(sum - term)));
        if (sum + scale <= cutoff) tail += exp(sum + scale - cutoff);
    }
    return sum + scale;
}

/* Returns the natural logarithm of the p-value, which cannot underflow. */
static double log_pvalue(long *table, const long *sizes, long total, const char *alternative) {
    log_fact = malloc((total + d + 2) * sizeof *log_fact);
    for (long k = 0; k < total + d + 2; k++) log_fact[k] = lgamma(k + 1.0);
    /* Ties must count though they round differently, and the rounding grows with the size. */
    double tolerance = 1e-11 + 1e-14 * log_fact[total + 1];
    if (strcmp(alternative, "two-sided") == 0) {
        cutoff = two_sided(table, sizes) + tolerance;
        tail = 0;
        visit(table, sizes, 0, 0, sizes[0]);
    } else {
        int a = strcmp(alternative, "greater") == 0, b = 1 - a; /* greater swaps the groups */
        cutoff = less_line(sizes[a], sizes[b], table[b], table[a]) + tolerance;
        tail = 0;
        for (long y = 0; y <= sizes[b]; y++) less_line(sizes[a], sizes[b], y, sizes[a]);
    }
    free(log_fact);
    return log(tail) + cutoff;
}

/* The protocol. */

static void reply(const char *id, const char *alternative, long *table, long *sizes) {
    int one_sided = strcmp(alternative, "less") == 0 || strcmp(alternative, "greater") == 0;
    int valid = d >= 2 && m >= 2 && (one_sided ? d * m == 4 : strcmp(alternative, "two-sided") == 0);
    long total = 0;
    double tables = 1;
    for (int cell = 0; cell < d * m; cell++) {
        valid = valid && table[cell] >= 0;
        sizes[cell % m] += table[cell];
        total += table[cell];
    }
    for (int j = 0; j < m; j++)
        for (int i = 1; i < d; i++) tables *= (double)(sizes[j] + i) / i;
    if (!valid)
        printf("%s error the table or the alternative is not valid\n", id);
    else if (tables > MOST_TABLES)
        printf("%s skip too large for brute force\n", id);
    else /* for the p-value itself: printf("%s %.17g\n", id, p) */
        printf("%s log_pvalue %.17g\n", id, log_pvalue(table, sizes, total, alternative));
    fflush(stdout);
}

int main(void) {
    char id[32], alternative[32];
    while (scanf("%31s %31s %d %d", id, alternative, &d, &m) == 4) {
        long *table = calloc((size_t)d * m, sizeof *table), *sizes = calloc(m, sizeof *sizes);
        for (int cell = 0; cell < d * m; cell++)
            if (scanf("%ld", &table[cell]) != 1) return 1;
        reply(id, alternative, table, sizes);
        free(table);
        free(sizes);
    }
    return 0;
}

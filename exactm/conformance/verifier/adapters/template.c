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

static double log_add(double a, double b) { return fmax(a, b) + log1p(exp(-fabs(a - b))); }

/* For the tables with y successes in group 2 and x in group 1: u[x], the logarithm of the sum of
 * the terms up to x, and v[x], that of the later terms. */
static void fill_line(long n1, long n2, long y, double *u, double *v) {
    double before = -INFINITY, after = -INFINITY;
    for (long x = 0; x <= n1; x++) {
        long k = n1 + 1 - x;
        before = log_add(before, log_choose(x + y, x) + log_choose(n1 + n2 + 1 - x - y, n2 - y));
        after = log_add(after, log_choose(k + y, k) + log_choose(n1 + n2 + 1 - k - y, n2 - y));
        u[x] = before;
        v[k - 1] = after;
    }
}

/* The logarithm of the p-value for `less`, where the first row is x0, y0. The probability is
 * proportional to u. That levels off, so the tables are compared by log u - log v. */
static double less(long n1, long n2, long x0, long y0, double tolerance) {
    double *u = malloc(2 * (n1 + 1) * sizeof *u), *v = u + n1 + 1, sum = 0;
    fill_line(n1, n2, y0, u, v);
    double observed = u[x0], largest_odds = u[x0] - v[x0] + tolerance;
    for (long y = 0; y <= n2; y++) {
        fill_line(n1, n2, y, u, v);
        for (long x = 0; x <= n1; x++)
            if (u[x] - v[x] <= largest_odds) sum += exp(u[x] - observed);
    }
    free(u);
    return log(2 * sum / (n1 + 1) / (n2 + 1)) + observed - log_choose(n1 + n2 + 2, n1 + 1);
}

/* Returns the natural logarithm of the p-value, which cannot underflow. */
static double log_pvalue(long *table, const long *sizes, long total, const char *alternative) {
    log_fact = malloc((total + d + 2) * sizeof *log_fact);
    for (long k = 0; k < total + d + 2; k++) log_fact[k] = lgamma(k + 1.0);
    /* Ties must count though they round differently, and the rounding grows with the size. */
    double tolerance = 1e-11 + 1e-14 * log_fact[total + 1], answer;
    if (strcmp(alternative, "two-sided") == 0) {
        cutoff = two_sided(table, sizes) + tolerance;
        tail = 0;
        visit(table, sizes, 0, 0, sizes[0]);
        answer = log(tail) + cutoff;
    } else {
        int a = strcmp(alternative, "greater") == 0, b = 1 - a; /* greater swaps the groups */
        answer = less(sizes[a], sizes[b], table[a], table[b], tolerance);
    }
    free(log_fact);
    return answer;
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

/* A property from window.csv, by the formula in docs/polynomials.md.
   Run it as: evaluate window.csv PROPERTY. It reads "T P" lines, and prints a value or "none" for each. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 1001, COLUMNS = 100 };
static char *cells[ROWS][COLUMNS];

/* The cell under a heading. The first row holds the headings. */
static const char *cell(int row, const char *heading) {
    for (int column = 0; cells[0][column]; column++)
        if (!strcmp(cells[0][column], heading)) return cells[row][column];
    exit(2);
}

static double number(int row, const char *heading) { return atof(cell(row, heading)); }

static double edge(int row, char letter, double y) {
    char heading[16];
    double sum = 0;
    for (int k = 0; k <= 10; k++) {
        sprintf(heading, "%c%d", letter, k);
        sum += number(row, heading) * pow(y, k);
    }
    return sum;
}

static double value(const char *property, double T, double P) {
    if (!strcmp(property, "density")) return P / (value("Z", T, P) * number(1, "R_J_kgK") * T);
    for (int row = 1; row < ROWS && cells[row][0]; row++) {
        double from = number(row, "P_from_Pa"), to = number(row, "P_to_Pa");
        if (strcmp(cell(row, "property"), property) || P < from || P > to) continue;
        double y = 2 * log(P / from) / log(to / from) - 1, cold = edge(row, 'a', y), warm = edge(row, 'b', y);
        if (T < number(row, "T_min_K") || T > number(row, "T_max_K") || T > warm) continue;
        double x = 2 * (T - cold) / (warm - cold) - 1, sum = 0;
        char heading[32];
        for (int i = 0; i <= 8; i++)
            for (int j = 0; i + j <= 8; j++) {
                sprintf(heading, "c%d%d", i, j);
                sum += number(row, heading) * pow(x, i) * pow(y, j);
            }
        return sum;
    }
    return NAN;
}

int main(int count, char **arguments) {
    static char line[10000];
    FILE *file = count == 3 ? fopen(arguments[1], "r") : NULL;
    if (!file) return 1;
    for (int row = 0; row < ROWS && fgets(line, sizeof line, file); row++) {
        char *text = strtok(strdup(line), ",\n");
        for (int column = 0; text && column < COLUMNS - 1; text = strtok(NULL, ",\n")) cells[row][column++] = text;
    }
    for (double T, P; scanf("%lf %lf", &T, &P) == 2;) {
        double found = value(arguments[2], T, P);
        isnan(found) ? puts("none") : printf("%.15g\n", found);
    }
    return 0;
}

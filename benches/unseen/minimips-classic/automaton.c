// Runs a one-dimensional cellular automaton on a ring of 400 cells, and prints the number of live cells in all the rows and in the last.
#include <stdio.h>

static int cells[402], next[402];

int main(void) {
    int rule, steps, total = 0, alive = 0;
    scanf("%d %d", &rule, &steps);
    cells[200] = 1;
    for (; steps != 0; steps--) {
        cells[0] = cells[400];
        cells[401] = cells[1];
        for (int i = 1; i <= 400; i++)
            next[i] = rule >> (cells[i - 1] << 2 | cells[i] << 1 | cells[i + 1]) & 1;
        alive = 0;
        for (int i = 1; i <= 400; i++) {
            cells[i] = next[i];
            alive += next[i];
        }
        total += alive;
    }
    printf("%d\n%d\n", total, alive);
    return 0;
}

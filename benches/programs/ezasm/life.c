// Conway's Game of Life on a 100 by 100 board with a dead border; prints the population every 1000 generations.
#include <stdio.h>

static int first[102][102], second[102][102];

int main(void) {
    int (*now)[102] = first, (*next)[102] = second;
    unsigned seed = 42;
    for (int r = 1; r <= 100; r++)
        for (int c = 1; c <= 100; c++) {
            seed = seed * 1664525 + 1013904223;
            now[r][c] = (seed >> 24) < 90;
        }
    for (int g = 1; g <= 8000; g++) {
        int population = 0;
        for (int r = 1; r <= 100; r++)
            for (int c = 1; c <= 100; c++) {
                int n = now[r - 1][c - 1] + now[r - 1][c] + now[r - 1][c + 1] + now[r][c - 1] + now[r][c + 1]
                      + now[r + 1][c - 1] + now[r + 1][c] + now[r + 1][c + 1];
                int alive = 0;
                if (n == 3 || (n == 2 && now[r][c])) {
                    alive = 1;
                    population++;
                }
                next[r][c] = alive;
            }
        int (*t)[102] = now;
        now = next;
        next = t;
        if (g % 1000 == 0) printf("Generation %d: %d\n", g, population);
    }
    return 0;
}

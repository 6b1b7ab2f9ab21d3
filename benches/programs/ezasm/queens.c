// Count the ways to place 12 queens, by backtracking.
#include <stdio.h>

static int columns[12], rising[24], falling[24];

static void mark(int row, int column, int value) {
  columns[column] = rising[row + column] = falling[row - column + 11] = value;
}

static int place(int row) {
  if (row >= 12) return 1;
  int ways = 0;
  for (int column = 0; column < 12; column++) {
    if (columns[column] || rising[row + column] || falling[row - column + 11]) continue;
    mark(row, column, 1);
    ways += place(row + 1);
    mark(row, column, 0);
  }
  return ways;
}

int main(void) { printf("%d\n", place(0)); }

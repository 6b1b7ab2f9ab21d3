// Compute Ackermann's function of 3 and 9, 30 times.
#include <stdio.h>

static volatile int three = 3;  // volatile, or the pure rounds could be computed once

static int ackermann(int m, int n) { return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1)); }

int main(void) {
  int sum = 0;
  for (int i = 0; i < 30; i++) sum += ackermann(three, 9);
  printf("%d\n", sum);
}

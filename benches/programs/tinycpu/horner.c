// Evaluate a cubic at 100,000,000 points by Horner's rule, and sum.
#include <stdio.h>

static unsigned step(unsigned upper, unsigned lower, unsigned x) { return upper * x + lower; }

int main(void) {
  unsigned x = 0, sum = 0;
  for (; x < 100000000; x++) sum += step(step(step(3, 5, x), sum, x), 7, x);
  printf("GP_I32_0 = %d\nGP_I32_1 = 0\nGP_I32_2 = 0\nGP_I32_3 = %d\n", (int)x, (int)sum);
}

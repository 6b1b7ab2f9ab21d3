#include <stdio.h>

static int counts[10];

static void tally(int number) {
  do counts[number % 10]++;
  while (number /= 10);
}

int main(void) {
  int number = 0;
  for (; number < 30000000; number++) tally(number);
  printf("GP_I32_0 = %d\nGP_I32_1 = %d\nGP_I32_2 = %d\nGP_I32_3 = %d\n", number, counts[0], counts[1], counts[9]);
}

// Sum the digits of the numbers below 20,000,000 in a table.
#include <stdio.h>

static int counts[100];

static int digit_sum(int number, int base) {
  int sum = 0;
  for (; number > 0; number /= base) sum += number % base;
  return sum;
}

int main(void) {
  int total = 0;
  for (int number = 0; number < 20000000; number++) {
    int sum = digit_sum(number, 10);
    total += sum;
    counts[sum]++;
  }
  printf("%d %d\n", total, counts[30]);
}

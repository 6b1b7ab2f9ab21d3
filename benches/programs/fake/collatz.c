#include <stdio.h>

int main(void) {
  long steps = 0;
  for (long start = 1; start < 1000000; start++)
    for (long value = start; value != 1; steps++) value = value % 2 ? 3 * value + 1 : value / 2;
  printf("$ [ 2 ] %ld\n", steps);
}

#include <stdio.h>

int main(void) {
  int count = 0, candidate = 2;
  for (; candidate < 2000000; candidate++) {
    int divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor) divisor++;
    count += divisor * divisor > candidate;
  }
  printf("GP_I32_0 = %d\nGP_I32_1 = 0\nGP_I32_2 = 0\nGP_I32_3 = %d\n", candidate, count);
}

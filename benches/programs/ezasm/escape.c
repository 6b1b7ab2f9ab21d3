// Count the points of a 1,000 by 1,000 grid that stay in the Mandelbrot set for 100 steps.
#include <stdio.h>

int main(void) {
  int count = 0;
  for (int row = 0; row < 1000; row++)
    for (int column = 0; column < 1000; column++) {
      float a = column / 400.0f - 2.0f, b = row / 400.0f - 1.25f, x = 0, y = 0;
      int step = 0;
      for (; step < 100 && x * x + y * y <= 4.0f; step++) {
        float next = x * x - y * y + a;
        y = x * y + x * y + b;
        x = next;
      }
      count += step == 100;
    }
  printf("%d\n", count);
}

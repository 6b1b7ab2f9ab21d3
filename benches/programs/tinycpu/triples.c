// Counts the Pythagorean triples a < b < c <= 1200 by trying them all, and adds their perimeters.
#include <stdio.h>

int main(void) {
    int count = 0, sum = 0;
    for (int c = 3; c <= 1200; c++)
        for (int b = 2; b < c; b++) {
            int wanted = c * c - b * b;
            for (int a = 1; a < b; a++)
                if (a * a == wanted) {
                    count++;
                    sum += a + b + c;
                }
        }
    printf("GP_I32_0 = %d\nGP_I32_1 = %d\nGP_I32_2 = 0\nGP_I32_3 = 0\n", count, sum);
    return 0;
}

// Adds up the lengths of the longest increasing subsequences of 4000 random lists of 200 numbers.
#include <stdio.h>

static long list[200], best[200];

int main(void) {
    long seed = 12345, total = 0;
    for (long left = 4000; left != 0; left--) {
        for (long i = 0; i < 200; i++) {
            seed = seed * 16807 % 2147483647;
            list[i] = seed % 1000;
        }
        long longest = 0;
        for (long i = 0; i < 200; i++) {
            long before = 0;
            for (long j = 0; j < i; j++)
                if (list[j] < list[i] && best[j] > before) before = best[j];
            best[i] = before + 1;
            if (best[i] > longest) longest = best[i];
        }
        total += longest;
    }
    printf("%ld\n", total);
    return 0;
}

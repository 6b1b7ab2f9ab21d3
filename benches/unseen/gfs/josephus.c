// The Josephus game: 100 people stand in a ring and every k-th leaves. Adds up the survivors' numbers for k from 1 to 1400.
#include <stdio.h>

static long after[100];

int main(void) {
    long total = 0;
    for (long k = 1; k <= 1400; k++) {
        for (long i = 0; i < 100; i++) after[i] = (i + 1) % 100;
        long p = 99;
        while (after[p] != p) {
            for (long count = 1; count < k; count++) p = after[p];
            after[p] = after[after[p]];
        }
        total += p + 1;
    }
    printf("%ld\n", total);
    return 0;
}

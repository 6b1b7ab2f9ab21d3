// Counts the happy numbers up to 3000000: those that reach 1 when replaced again and again by the sum of their squared digits.
#include <stdio.h>

int main(void) {
    long count = 0;
    for (long candidate = 1; candidate <= 3000000; candidate++) {
        long n = candidate;
        while (n != 1 && n != 4) {
            long sum = 0;
            do {
                long digit = n % 10;
                sum += digit * digit;
                n /= 10;
            } while (n != 0);
            n = sum;
        }
        if (n == 1) count++;
    }
    printf("%ld\n", count);
    return 0;
}

// Finds the two new coins (3 to 499, and 2 to 60) that most cut the coins needed to pay every amount up to 500.
#include <stdio.h>

static long fewest[501], coins[8] = {1, 5, 10, 25, 50, 100};

int main(void) {
    long lowest = 1000000, best_a = 0, best_b = 0;
    for (long a = 3; a < 500; a++)
        for (long b = 2; b <= 60; b++) {
            coins[6] = a;
            coins[7] = b;
            long total = 0;
            for (long amount = 1; amount <= 500; amount++) {
                fewest[amount] = amount;
                for (long c = 0; c < 8; c++)
                    if (coins[c] <= amount && fewest[amount - coins[c]] + 1 < fewest[amount])
                        fewest[amount] = fewest[amount - coins[c]] + 1;
                total += fewest[amount];
            }
            if (total < lowest) lowest = total, best_a = a, best_b = b;
        }
    printf("%ld\n%ld\n%ld\n", best_a, best_b, lowest);
    return 0;
}

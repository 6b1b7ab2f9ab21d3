// Plays 7000000 games of craps, and prints the wins, the losses, the rolls and the seed.
#include <stdio.h>

static unsigned seed = 2025;
static int rolls;

static int die(void) {
    seed = seed * 1103515245 + 12345;
    return ((int)seed / 65536 + 32768) % 6 + 1;
}

static int roll(void) {
    rolls++;
    int first = die();
    return first + die();
}

int main(void) {
    int wins = 0, losses = 0;
    for (int game = 0; game < 7000000; game++) {
        int sum = roll();
        if (sum == 7 || sum == 11) wins++;
        else if (sum <= 3 || sum == 12) losses++;
        else {
            int point = sum;
            do sum = roll();
            while (sum != 7 && sum != point);
            if (sum == 7) losses++;
            else wins++;
        }
    }
    printf("GP_I32_0 = %d\nGP_I32_1 = %d\nGP_I32_2 = %d\nGP_I32_3 = %d\n", wins, losses, rolls, (int)seed);
    return 0;
}

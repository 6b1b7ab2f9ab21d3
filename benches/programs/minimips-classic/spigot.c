// Prints pi in base 10000, a digit to a line, by the spigot method. The input is the number of lines (up to 72) and how often to work them out.
#include <stdio.h>

static int a[1024];

int main(void) {
    int lines, times;
    scanf("%d %d", &lines, &times);
    int terms = lines * 14;
    unsigned checksum = 0;
    for (; times != 0; times--) {
        for (int i = 1; i <= terms; i++) a[i] = 2000;
        int held = 0;
        for (int n = terms; n != 0; n -= 14) {
            int carry = 0;
            for (int i = n; i != 0; i--) {
                int x = carry * i + a[i] * 10000;
                carry = x / (2 * i - 1);
                a[i] = x % (2 * i - 1);
            }
            int digit = held + carry / 10000;
            held = carry % 10000;
            checksum = checksum * 7 + digit;
            if (times == 1) printf("%d\n", digit);
        }
    }
    printf("%d\n", (int)checksum);
    return 0;
}

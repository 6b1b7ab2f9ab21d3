// Reads a line of text and some words, and counts how often each word occurs in the text, ignoring case.
#include <stdio.h>

static int text[200001], word[64];

static void read_line(int *p) {
    int c;
    while ((c = getchar()) != EOF) {
        *p++ = c;
        if (c == '\n') break;
    }
    *p = 0;
}

static void read_word(int *p) {
    int c = getchar();
    while (c == ' ' || c == '\n') c = getchar();
    for (; c > ' '; c = getchar()) *p++ = c;
    *p = 0;
}

static void lower(int *p) {
    for (; *p; p++)
        if (*p >= 'A' && *p <= 'Z') *p += 32;
}

static int length(const int *p) {
    int n = 0;
    while (*p++) n++;
    return n;
}

int main(void) {
    read_line(text);
    lower(text);
    int n = length(text), words;
    scanf("%d", &words);
    for (; words > 0; words--) {
        read_word(word);
        lower(word);
        int m = length(word), matches = 0;
        for (int i = 0; i <= n - m; i++) {
            int j = 0;
            while (j < m && text[i + j] == word[j]) j++;
            if (j == m) matches++;
        }
        for (int j = 0; j < m; j++) putchar(word[j]);
        printf(": %d\n", matches);
    }
    return 0;
}

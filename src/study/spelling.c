#include "study/spelling.h"

#include "base/numbers.h"

#include <string.h>

enum { LONGEST = 64 };

/* Returns the length, which is LONGEST if the word was cut. */
static int fold(const char *word, char folded[LONGEST + 1])
{
    static const char *const american[][2] = {{"iz", "is"}, {"center", "centre"}, {"meter", "metre"}};
    int length = 0;
    for (; word[length] && length < LONGEST; length++) {
        const char letter = word[length];
        folded[length] = (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
        if (letter == '-' || letter == ' ') {
            folded[length] = '_';
        }
    }
    folded[length] = 0;
    for (int k = 0; k < GF_COUNT(american); k++) {
        char *found = strstr(folded, american[k][0]);
        for (int j = 0; found && american[k][1][j]; j++) {
            found[j] = american[k][1][j];
        }
    }
    return length;
}

bool gf_spelling_same(const char *typed, const char *word)
{
    char a[LONGEST + 1];
    char b[LONGEST + 1];
    return strlen(typed) == strlen(word) && fold(typed, a) < LONGEST && fold(word, b) < LONGEST && strcmp(a, b) == 0;
}

/* Whether the words agree up to the last _ of `word`. */
static bool same_but_for_unit(const char *typed, const char *word)
{
    const char *unit = strrchr(word, '_');
    const size_t stem = unit ? (size_t)(unit - word) : 0;
    return stem > 0 && strncmp(typed, word, stem) == 0 && (!typed[stem] || typed[stem] == '_');
}

int gf_spelling_distance(const char *typed, const char *word)
{
    char a[LONGEST + 1] = {0};
    char b[LONGEST + 1] = {0};
    const int rows = fold(typed, a);
    const int columns = fold(word, b);
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            cost[i][j] = i + j;
            if (i > 0 && j > 0) {
                cost[i][j] =
                    gf_min(gf_min(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = gf_min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return gf_min(cost[rows][columns], same_but_for_unit(a, b) ? 2 : LONGEST);
}

int gf_spelling_find(const char *typed, const char *const *words)
{
    for (int k = 0; words[k]; k++) {
        if (strcmp(typed, words[k]) == 0) {
            return k;
        }
    }
    for (int k = 0; words[k]; k++) {
        if (gf_spelling_same(typed, words[k])) {
            return k;
        }
    }
    return -1;
}

/* Prints what the real library gives on numbers that programs derive from a size. */
#include <math.h>
#include <stdio.h>

#define SHOW(name, ...) \
    printf("%s %.17g %.17g %.17g %.17g\n", #name, x, y, name(__VA_ARGS__), (double)name##f(__VA_ARGS__))

int main(void) {
    for (volatile int n = 1; n <= 1100; n++) {
        double x = n, y = 0;
        SHOW(log, x), SHOW(log2, x), SHOW(log10, x), SHOW(cbrt, x), SHOW(sqrt, x);
        for (int k = 0; k < 5; k++) {
            y = (float[]){0.5f, 1.f / 3, -1, 2, 3}[k];
            SHOW(pow, x, y);
        }
        x = (n - 500) / 16.;
        SHOW(exp, x), SHOW(exp2, x), SHOW(round, x), SHOW(rint, x), SHOW(fmod, x, y), SHOW(pow, x, y);
    }
    return 0;
}

/* format_version: 1 */
/* function: hyp2f1 */
/* arguments: a, b, c, z */
/* convention: Gauss's hypergeometric function. Σₖ (a)ₖ (b)ₖ zᵏ / ((c)ₖ k!), continued to the plane cut along [1, ∞). On the cut it is the limit from below. The series stops at its first vanishing numerator factor, even where (c)ₖ vanishes there too. */
/* type: float64 */
/* digits: 20 */
/* inputs: grid a=-1 b=0.5 c=0,2 z=0.1,1+2i */
/* seed: 0 */
/* rows: 4 */
/* oracle: 0.1.0 */
/* python-flint: 0.9.0 */
#ifndef ORACLE_HYP2F1_H
#define ORACLE_HYP2F1_H

#include <math.h>

static const struct oracle_hyp2f1_row {
    double a;
    double b;
    double c;
    double z[2];
    double value[2];
    int certified;
    const char *enclosure;
} oracle_hyp2f1[] = {
    {-0x1.0000000000000p+0, 0x1.0000000000000p-1, 0x0.0p+0, {0x1.999999999999ap-4, 0x0.0p+0}, {NAN, NAN}, 0, ""},
    {-0x1.0000000000000p+0, 0x1.0000000000000p-1, 0x0.0p+0, {0x1.0000000000000p+0, 0x1.0000000000000p+1}, {NAN, NAN}, 0, ""},
    {-0x1.0000000000000p+0, 0x1.0000000000000p-1, 0x1.0000000000000p+1, {0x1.999999999999ap-4, 0x0.0p+0}, {0x1.f333333333333p-1, 0x0.0p+0}, 1, "[0.9749999999999999986122 +/- 2.13e-23]"},
    {-0x1.0000000000000p+0, 0x1.0000000000000p-1, 0x1.0000000000000p+1, {0x1.0000000000000p+0, 0x1.0000000000000p+1}, {0x1.8000000000000p-1, -0x1.0000000000000p-1}, 1, "[0.7500000000000000000000 +/- 0] + [-0.5000000000000000000000 +/- 0]j"},
};

#define ORACLE_HYP2F1_ROWS (sizeof oracle_hyp2f1 / sizeof oracle_hyp2f1[0])

#endif

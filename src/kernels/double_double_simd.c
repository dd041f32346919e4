#include "kernels/double_double.h"

#include "base/simd_log.h"

DYH_INLINE dyh_dd exact_sum(dyh_vec a, dyh_vec b)
{
    const dyh_vec sum = a + b;
    const dyh_vec from_b = sum - a;
    return (dyh_dd){sum, (a - (sum - from_b)) + (b - from_b)};
}

/* The rounded product, which the compiler must not fuse into the sums that follow. */
DYH_INLINE dyh_vec rounded_product(dyh_vec a, dyh_vec b)
{
    dyh_vec product = a * b;
#if defined(__x86_64__)
    __asm__("" : "+v"(product));
#else
    __asm__("" : "+m"(product));
#endif
    return product;
}

DYH_INLINE dyh_dd exact_product(dyh_vec a, dyh_vec b)
{
    const dyh_vec product = rounded_product(a, b);
#if DYH_FUSED
    return (dyh_dd){product, dyh_fma(a, b, -product)};
#else
    /* Halves of 26 bits have exact products. */
    const dyh_vec big_a = rounded_product(a, dyh_splat(0x1p27 + 1));
    const dyh_vec big_b = rounded_product(b, dyh_splat(0x1p27 + 1));
    const dyh_vec a1 = big_a - (big_a - a);
    const dyh_vec b1 = big_b - (big_b - b);
    const dyh_vec a2 = a - a1;
    const dyh_vec b2 = b - b1;
    return (dyh_dd){product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
#endif
}

DYH_INLINE dyh_dd widen(dyh_vec x)
{
    return (dyh_dd){x, dyh_splat(0)};
}

DYH_INLINE dyh_dd number(double high, double low)
{
    return (dyh_dd){dyh_splat(high), dyh_splat(low)};
}

DYH_INLINE dyh_dd negate(dyh_dd a)
{
    return (dyh_dd){-a.high, -a.low};
}

DYH_INLINE dyh_dd choose(dyh_mask where, dyh_dd then, dyh_dd otherwise)
{
    return (dyh_dd){dyh_select(where, then.high, otherwise.high),
                    dyh_select(where, then.low, otherwise.low)};
}

/* The same number with a negligible low part. */
DYH_INLINE dyh_dd tidy(dyh_dd a)
{
    return exact_sum(a.high, a.low);
}

DYH_INLINE dyh_dd add(dyh_dd a, dyh_dd b)
{
    const dyh_dd sum = exact_sum(a.high, b.high);
    return (dyh_dd){sum.high, (sum.low + a.low) + b.low};
}

DYH_INLINE dyh_dd multiply(dyh_dd a, dyh_dd b)
{
    const dyh_dd product = exact_product(a.high, b.high);
    return (dyh_dd){product.high, dyh_fma(a.low, b.high, dyh_fma(a.high, b.low, product.low))};
}

/* Division and the root take one step of Newton's method from the double result. Like the
 * logarithm, they need tidy arguments. */
static dyh_dd divide(dyh_dd a, dyh_dd b)
{
    const dyh_vec guess = a.high / b.high;
    const dyh_dd rest = add(a, multiply(widen(-guess), b));
    return (dyh_dd){guess, (rest.high + rest.low) / b.high};
}

static dyh_dd root(dyh_dd a)
{
    const dyh_vec guess = dyh_sqrt(a.high);
    const dyh_dd rest = add(a, exact_product(-guess, guess));
    return (dyh_dd){guess, dyh_select(guess > 0, (rest.high + rest.low) / (2 * guess), guess)};
}

/* ln(offset + x) for an offset of 0 or 1, by the method of base/simd_log.h. */
static dyh_dd logarithm(double offset, dyh_dd x)
{
    enum { TERMS = 21 }; /* each gains a factor of 34 */
    dyh_vec scale;
    const dyh_vec exponent = dyh_log_exponent(offset + x.high, &scale);
    const dyh_dd shift = exact_sum(offset * scale, dyh_splat(-1));
    const dyh_dd d = tidy(add((dyh_dd){x.high * scale, x.low * scale}, shift));
    const dyh_dd z = divide(d, add(d, number(2, 0)));
    const dyh_dd w = multiply(z, z);
    dyh_dd series = number(0, 0);
    for (int k = 2 * TERMS - 1; k > 0; k -= 2) {
        /* 2/k, with the rounding error of the division as its low part. */
        const dyh_vec high = dyh_splat(2.0 / k);
        const dyh_dd back = exact_product(high, dyh_splat(k));
        const dyh_dd coefficient = {high, ((2 - back.high) - back.low) * (high / 2)};
        series = add(multiply(series, w), coefficient);
    }
    return add(multiply(z, series), multiply(widen(exponent), number(DYH_LN2, DYH_LN2_REST)));
}

static dyh_dd compute(const dyh_step *step, const dyh_dd *v)
{
    const dyh_dd a = tidy(v[step->a]);
    switch (step->operation) {
    case DYH_OP_FMA:
        return add(multiply(a, v[step->b]), v[step->c]);
    case DYH_OP_SUB:
        return add(a, negate(v[step->b]));
    case DYH_OP_SCALE:
        return multiply(a, number(step->high, step->low));
    case DYH_OP_FMS:
        return add(multiply(a, v[step->b]), negate(v[step->c]));
    case DYH_OP_FNMA:
        return add(multiply(negate(a), v[step->b]), v[step->c]);
    case DYH_OP_MAX:
        return choose(tidy(add(v[step->b], negate(a))).high < 0, a, v[step->b]);
    case DYH_OP_INVERSE:
        return divide(number(1, 0), a);
    case DYH_OP_SQRT:
        return root(a);
    case DYH_OP_LOG:
        return logarithm(0, a);
    case DYH_OP_LOG1P:
        return logarithm(1, a);
    case DYH_OP_IF_NEGATIVE:
        return choose(a.high < 0, v[step->b], v[step->c]);
    default:
        return number(NAN, NAN);
    }
}

/* Out of line, so that the frequent steps are not reached through a table of jumps, which
 * processors predict far worse than a few branches. */
static __attribute__((noinline)) void rare_step(const dyh_step *step, const dyh_dd *in, dyh_dd *v,
                                                dyh_dd *out)
{
    if (step->operation == DYH_OP_CONSTANT) {
        v[step->d] = number(step->high, step->low);
    } else if (step->operation == DYH_OP_INPUT) {
        v[step->d] = in[step->a];
    } else if (step->operation == DYH_OP_OUTPUT) {
        out[step->d] = tidy(v[step->a]);
    } else {
        v[step->d] = compute(step, v);
    }
}

void DYH_ISA_SYMBOL(dyh_dd_run)(const dyh_step *program, const dyh_dd *in, dyh_dd *out)
{
    dyh_dd v[DYH_SLOTS];
    for (const dyh_step *step = program; step->operation != DYH_OP_END; step++) {
        if (step->operation == DYH_OP_AXPY) {
            v[step->d] = add(multiply(v[step->a], number(step->high, step->low)), v[step->b]);
        } else if (step->operation == DYH_OP_MUL) {
            v[step->d] = multiply(v[step->a], v[step->b]);
        } else if (step->operation == DYH_OP_ADD) {
            v[step->d] = add(v[step->a], v[step->b]);
        } else {
            rare_step(step, in, v, out);
        }
    }
}

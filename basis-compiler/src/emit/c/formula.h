#ifndef BASIS4_FORMULA
#define BASIS4_FORMULA
/* What bases that are formulas share. Derivatives above the second come from running a formula on power series. */

enum { BASIS4_TERMS = 32 };

/* The first `length` terms of a series. A constant has one. */
typedef struct {
    int length;
    double c[BASIS4_TERMS];
} basis4_jet;

static inline double basis4_raise(double x) {
    return x < 0 ? 0 : x;
}

static inline double basis4_clamp(double t, double low, double high) {
    return t < low ? low : t > high ? high : t;
}

static inline basis4_jet basis4_number(double value) {
    basis4_jet x = {1, {0}};
    x.c[0] = value;
    return x;
}

static inline basis4_jet basis4_do(basis4_jet a, char sign, basis4_jet b) {
    basis4_jet x = {a.length > b.length ? a.length : b.length, {0}};
    for (int k = 0; k < x.length; k++) {
        double known = 0;
        for (int j = 1; j <= k && j < b.length; j++) known += b.c[j] * (sign == '/' ? x.c : a.c)[k - j];
        if (sign == '*') x.c[k] = known + b.c[0] * a.c[k];
        else if (sign == '/') x.c[k] = (a.c[k] - known) / b.c[0];
        else x.c[k] = sign == '+' ? a.c[k] + b.c[k] : a.c[k] - b.c[k];
    }
    return x;
}

/* Term k of the integral of `slope` times the derivative of `a`. */
static inline double basis4_term(const basis4_jet *a, const basis4_jet *slope, int k) {
    double sum = 0;
    for (int j = 1; j <= k; j++) sum += j * a->c[j] * slope->c[k - j];
    return sum / k;
}

/* The function of `a` with this value and slope. */
static inline basis4_jet basis4_chain(basis4_jet a, double value, basis4_jet slope) {
    basis4_jet x = {a.length, {value}};
    for (int k = 1; k < x.length; k++) x.c[k] = basis4_term(&a, &slope, k);
    return x;
}

/* The function f of `a` with this value and slope, for which f'' = sign * f. */
static inline basis4_jet basis4_wave(basis4_jet a, double value, double slope, double sign) {
    basis4_jet x = {a.length, {value}}, y = {a.length, {slope}};
    for (int k = 1; k < x.length; k++) x.c[k] = basis4_term(&a, &y, k), y.c[k] = sign * basis4_term(&a, &x, k);
    return x;
}

static inline basis4_jet basis4_of_pow(basis4_jet a, basis4_jet p) {
    basis4_jet x = {a.length, {pow(a.c[0], p.c[0])}};
    for (int k = 1; k < x.length; k++)
        for (int j = 1; j <= k; j++) x.c[k] += (p.c[0] * j - (k - j)) * a.c[j] * x.c[k - j] / (k * a.c[0]);
    return x;
}

/* (1 + sign * a^2)^exponent */
static inline basis4_jet basis4_round(basis4_jet a, char sign, double exponent) {
    return basis4_of_pow(basis4_do(basis4_number(1), sign, basis4_do(a, '*', a)), basis4_number(exponent));
}

static inline basis4_jet basis4_of_sqrt(basis4_jet a) { return basis4_of_pow(a, basis4_number(0.5)); }
static inline basis4_jet basis4_of_exp(basis4_jet a) { return basis4_wave(a, exp(a.c[0]), exp(a.c[0]), 1); }
static inline basis4_jet basis4_of_sin(basis4_jet a) { return basis4_wave(a, sin(a.c[0]), cos(a.c[0]), -1); }
static inline basis4_jet basis4_of_cos(basis4_jet a) { return basis4_wave(a, cos(a.c[0]), -sin(a.c[0]), -1); }
static inline basis4_jet basis4_of_sinh(basis4_jet a) { return basis4_wave(a, sinh(a.c[0]), cosh(a.c[0]), 1); }
static inline basis4_jet basis4_of_cosh(basis4_jet a) { return basis4_wave(a, cosh(a.c[0]), sinh(a.c[0]), 1); }
static inline basis4_jet basis4_of_asin(basis4_jet a) { return basis4_chain(a, asin(a.c[0]), basis4_round(a, '-', -0.5)); }
static inline basis4_jet basis4_of_atan(basis4_jet a) { return basis4_chain(a, atan(a.c[0]), basis4_round(a, '+', -1)); }

static inline basis4_jet basis4_of_ln(basis4_jet a) {
    return basis4_chain(a, log(a.c[0]), basis4_do(basis4_number(1), '/', a));
}

static inline basis4_jet basis4_of_acos(basis4_jet a) {
    return basis4_do(basis4_number(acos(0)), '-', basis4_of_asin(a));
}

/* Both are divided by the value of cosh, which could overflow. */
static inline basis4_jet basis4_of_tanh(basis4_jet a) {
    return basis4_do(basis4_wave(a, tanh(a.c[0]), 1, 1), '/', basis4_wave(a, 1, tanh(a.c[0]), 1));
}

static inline basis4_jet basis4_of_raise(basis4_jet a) {
    a.c[0] = basis4_raise(a.c[0]);
    return a;
}

/* Any order that has no formula of its own. Where a power's base is zero, the series is taken a little farther in. */
static inline void basis4_higher(void (*series)(const double *, basis4_jet, basis4_jet *), const double *c,
                                 const double *domain, int count, int order, double t, double *values) {
    basis4_jet jets[16];
    int is_finite = 0;
    for (int i = 0; i < count; i++) values[i] = t != t || order < 0 ? NAN : 0;
    for (int attempt = 0; attempt < 2 && !is_finite && t == t && order >= 0 && order < BASIS4_TERMS; attempt++) {
        double nudge = ldexp(domain[1] - domain[0], -40) * (2 * t < domain[0] + domain[1] ? 1 : -1);
        basis4_jet x = {order + 1, {t + attempt * nudge, 1}};
        series(c, x, jets);
        is_finite = 1;
        for (int i = 0; i < count; i++) {
            values[i] = jets[i].c[order];
            for (int k = 2; k <= order; k++) values[i] *= k;
            is_finite = is_finite && isfinite(values[i]);
        }
    }
}
#endif

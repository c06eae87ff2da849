#ifndef BASIS1_KERNEL
#define BASIS1_KERNEL
/* Evaluation, shared by all headers of this version. Names that start with basis1_ are not for use outside. */

/* An interval of t, from `from` to the next piece, on which x = (t - centre) * scale. */
typedef struct {
    double from, centre, scale;
} basis1_piece;

enum { BASIS1_MOST_WITH_TAILS = 4 };

/* One order of derivative. Its rows have a number for each function: the values at the two ends of the
 * domain, and then for each piece the coefficients of x^0, x^1, ... */
typedef struct {
    int powers;
    /* Above x^1, each function's even and odd terms may be a factor times those of a leader. */
    int has_tails, leaders[2];
    double factors[2][BASIS1_MOST_WITH_TAILS];
} basis1_order;

/* It holds no pointers, so that a basis can be copied. */
typedef struct {
    int count, pieces, is_nonnegative;
    double domain[2];
    basis1_order orders[3];
} basis1_shape;

static inline void basis1_find_tails(basis1_order *own, const double *rows, int count, int order) {
    const double *terms = rows + 2 * count, most_stray[] = {/* STRAY */};
    if (count < 2 || count > BASIS1_MOST_WITH_TAILS || own->powers < 8) return;
    for (int parity = 0; parity < 2; parity++) {
        int best = (2 + parity) * count;
        for (int power = 2 + parity; power < 8; power += 2)
            for (int i = power * count; i < (power + 1) * count; i++)
                if (fabs(terms[i]) > fabs(terms[best])) best = i;
        own->leaders[parity] = best % count;
        for (int i = 0; i < count; i++)
            own->factors[parity][i] = terms[best] == 0 ? 0 : terms[best - best % count + i] / terms[best];
    }
    for (int i = 0; i < count; i++) {
        double stray = 0, size = fabs(terms[i]) + fabs(terms[count + i]);
        for (int power = 2; power < own->powers; power++) {
            const double *row = terms + power * count;
            stray += fabs(row[i] - own->factors[power % 2][i] * row[own->leaders[power % 2]]);
            size += fabs(row[i]);
        }
        if (stray > most_stray[order > 0] * DBL_EPSILON * size) return;
    }
    own->has_tails = 1;
}

static inline void basis1_set_order(basis1_shape *shape, int order, const double *rows, int powers, int may_share) {
    basis1_order without_tails = {powers, 0, {0, 0}, {{0}, {0}}};
    shape->orders[order] = without_tails;
    if (may_share && shape->pieces == 1) basis1_find_tails(&shape->orders[order], rows, shape->count, order);
}

/* The sum of terms[k * step] * y^k over k < length, by Estrin's scheme, four terms at a time. */
static inline double basis1_estrin(const double *terms, int step, int length, double y) {
    double square = y * y, sum = 0;
    for (int first = (length - 1) / 4 * 4; first >= 0; first -= 4) {
        const double *c = terms + first * step;
        int left = length - first;
        double four = left > 1 ? c[0] + c[step] * y : c[0];
        if (left > 2) four += (left > 3 ? c[2 * step] + c[3 * step] * y : c[2 * step]) * square;
        sum = left > 4 ? sum * (square * square) + four : four;
    }
    return sum;
}

/* Each function as its even part plus its odd part. */
static inline void basis1_sum(const basis1_order *own, const double *terms, int count, double x, double *values) {
    double y = x * x;
    /* `has_tails` implies the second test, but GCC cannot see that, and would warn of an overrun of `factors`. */
    if (own->has_tails && count <= BASIS1_MOST_WITH_TAILS) {
        double even = basis1_estrin(terms + 2 * count + own->leaders[0], 2 * count, own->powers / 2 - 1, y);
        double odd = basis1_estrin(terms + 3 * count + own->leaders[1], 2 * count, own->powers / 2 - 1, y);
        for (int i = 0; i < count; i++)
            values[i] = (even * (y * own->factors[0][i]) + terms[i])
                        + (odd * (y * x * own->factors[1][i]) + terms[count + i] * x);
        return;
    }
    for (int i = 0; i < count; i++) {
        double even = terms[(own->powers - 2) * count + i], odd = terms[(own->powers - 1) * count + i];
        for (int power = own->powers - 4; power >= 0; power -= 2) {
            even = even * y + terms[power * count + i];
            odd = odd * y + terms[(power + 1) * count + i];
        }
        values[i] = even + odd * x;
    }
}

/* The derivative of order `times`, taken term by term. */
static inline void basis1_sum_derivative(const double *terms, int powers, int count, int times, double x,
                                         double scale, double *values) {
    for (int i = 0; i < count; i++) values[i] = 0;
    for (int power = powers - 1; power >= times; power--) {
        double factor = 1;
        for (int k = 0; k < times; k++) factor *= (power - k) * scale;
        for (int i = 0; i < count; i++) values[i] = values[i] * x + factor * terms[power * count + i];
    }
}

/* `rows` are those of `order`, or of order 2 if it is higher. */
static inline void basis1_eval(const basis1_shape *shape, const basis1_piece *pieces, const double *rows, int order,
                               double t, double *values) {
    int count = shape->count, low = 0, high = shape->pieces;
    if (t != t || order < 0) {
        for (int i = 0; i < count; i++) values[i] = NAN;
        return;
    }
    if (order <= 2 && (t <= shape->domain[0] || t >= shape->domain[1])) {
        for (int i = 0; i < count; i++) values[i] = rows[(t > shape->domain[0]) * count + i];
        return;
    }
    t = t < shape->domain[0] ? shape->domain[0] : t > shape->domain[1] ? shape->domain[1] : t;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (pieces[middle].from <= t) low = middle;
        else high = middle;
    }
    const basis1_order *own = &shape->orders[order < 2 ? order : 2];
    const double *terms = rows + (2 + low * own->powers) * count;
    double x = (t - pieces[low].centre) * pieces[low].scale;
    if (order > 2) basis1_sum_derivative(terms, own->powers, count, order - 2, x, pieces[low].scale, values);
    else basis1_sum(own, terms, count, x, values);
    for (int i = 0; i < count; i++)
        if (order == 0 && shape->is_nonnegative && values[i] < 0) values[i] = 0;
}
#endif

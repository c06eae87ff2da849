#ifndef BASIS1_TABLE
#define BASIS1_TABLE
/* From the table of a basis with parameters to the polynomials for one choice of them. */

/* The range includes both ends. If it is unbounded, the cells are in 1/(p - origin), from `least` to `most`. */
typedef struct {
    double low, high;
    int is_inverted;
    double origin, least, most;
} basis1_parameter;

/* How a parameter maps to the variable of `terms` Chebyshev polynomials, on [-1, 1]. */
typedef struct {
    double low, high;
    int is_logarithmic;
    double origin, centre, scale;
    int terms;
} basis1_axis;

/* The table over one box of parameters. The first and the last section are series about the domain's ends. For each
 * section and each of the `terms` products of Chebyshev polynomials, `lengths` says how many powers of x there are. */
typedef struct {
    const basis1_axis *axes;
    const basis1_piece *sections;
    int section_count, terms, powers, is_mirrored;
    const unsigned char *lengths;
    const double *coefficients;
} basis1_cell;

/* The unevaluated sum of two numbers, which holds some 32 digits. */
typedef struct {
    double high, low;
} basis1_pair;

/* One step of a formula in postfix order: 'n' for a number, 'p' for a parameter, or one of + - * and /. */
typedef struct {
    char kind;
    basis1_pair value;
} basis1_step;

typedef struct {
    int count, is_nonnegative, may_share;
    double domain[2];
    /* For each order, errors are relative to the largest value, on each piece if it is local, or to its floor. */
    double floors[3];
    int is_local[3];
    int parameter_count, cell_count, group_count, step_count;
    const basis1_parameter *parameters;
    const basis1_cell *cells;
    /* These parameters share the axis of the first. Its terms are 1, and then each one's variable. */
    const int *group;
    /* If the domain depends on the parameters: its start and then its end. */
    const basis1_step *steps;
} basis1_table;

static inline basis1_pair basis1_exact_sum(double a, double b) {
    double sum = a + b;
    basis1_pair pair = {sum, (a - (sum - (sum - a))) + (b - (sum - a))};
    return pair;
}

static inline basis1_pair basis1_add(basis1_pair a, basis1_pair b) {
    basis1_pair sum = basis1_exact_sum(a.high, b.high);
    return basis1_exact_sum(sum.high, sum.low + a.low + b.low);
}

static inline basis1_pair basis1_sub(basis1_pair a, basis1_pair b) {
    basis1_pair negated = {-b.high, -b.low};
    return basis1_add(a, negated);
}

static inline basis1_pair basis1_mul(basis1_pair a, basis1_pair b) {
    /* Volatile, so that no compiler fuses this product with the sum that follows. */
    volatile double high = a.high * b.high;
    return basis1_exact_sum(high, fma(a.high, b.high, -high) + a.high * b.low + a.low * b.high);
}

static inline basis1_pair basis1_whole(double value) {
    basis1_pair pair = {value, 0};
    return pair;
}

static inline basis1_pair basis1_div(basis1_pair a, basis1_pair b) {
    double high = a.high / b.high;
    return basis1_exact_sum(high, basis1_sub(a, basis1_mul(basis1_whole(high), b)).high / b.high);
}

/* Leaves the two ends of the domain at the bottom of `stack`. */
static inline void basis1_find_ends(const basis1_table *table, const double *parameters, basis1_pair *stack) {
    int size = 0;
    for (const basis1_step *step = table->steps; step < table->steps + table->step_count; step++) {
        if (step->kind == 'n' || step->kind == 'p') {
            stack[size++] = step->kind == 'n' ? step->value : basis1_whole(parameters[(int)step->value.high]);
            continue;
        }
        basis1_pair right = stack[--size], left = stack[size - 1];
        stack[size - 1] = step->kind == '+'   ? basis1_add(left, right)
                          : step->kind == '-' ? basis1_sub(left, right)
                          : step->kind == '*' ? basis1_mul(left, right)
                                              : basis1_div(left, right);
    }
}

static inline basis1_pair basis1_share_of(const basis1_pair *ends, double fraction) {
    return fraction == 1 ? ends[1] : basis1_add(ends[0], basis1_mul(basis1_sub(ends[1], ends[0]), basis1_whole(fraction)));
}

/* Moves the sections from [0, 1] to the domain, and corrects the pieces' series to first order for the rounding of that.
 * Returns 0 if a double can resolve the domain. */
static inline int basis1_move(const basis1_cell *cell, const basis1_pair *ends, int stored, basis1_piece *sections,
                              double *series) {
    basis1_pair length = basis1_sub(ends[1], ends[0]);
    int size = cell->powers * stored, last = cell->section_count - 1;
    if (!(length.high >= 1e-100 && length.high <= 1e100)) return 1;
    for (int section = 0; section <= last; section++) {
        basis1_piece old = cell->sections[section];
        basis1_pair centre = basis1_share_of(ends, old.centre);
        double from = basis1_share_of(ends, old.from).high, scale = old.scale / length.high;
        double to = basis1_share_of(ends, section < last ? cell->sections[section + 1].from : 1).high;
        double stretch = basis1_sub(basis1_whole(old.scale), basis1_mul(length, basis1_whole(scale))).high / old.scale;
        double shift = -centre.low * scale, *own = series + section * size;
        if (!(scale * fmax(fabs(from), fabs(to)) * DBL_EPSILON <= /* MOST_SHIFT */)) return 1;
        sections[section].from = from, sections[section].centre = centre.high, sections[section].scale = scale;
        for (int i = 0; i < size && section > 0 && section < last; i++) {
            int power = i / stored;
            own[i] += stretch * power * own[i] + shift * (power + 1) * (i + stored < size ? own[i + stored] : 0);
        }
    }
    return 0;
}

/* The value of a parameter that the cells are in. */
static inline double basis1_inner(const basis1_table *table, const double *parameters, int index) {
    const basis1_parameter *own = &table->parameters[index];
    return own->is_inverted ? fmin(fmax(1 / (parameters[index] - own->origin), own->least), own->most)
                            : parameters[index];
}

/* NULL if a parameter is NaN or out of range. */
static inline const basis1_cell *basis1_find_cell(const basis1_table *table, const double *parameters) {
    for (int i = 0; i < table->parameter_count; i++)
        if (!(table->parameters[i].low <= parameters[i] && parameters[i] <= table->parameters[i].high)) return NULL;
    for (const basis1_cell *cell = table->cells; cell < table->cells + table->cell_count; cell++) {
        int is_inside = 1;
        for (int i = 0; i < table->parameter_count; i++) {
            double value = basis1_inner(table, parameters, i);
            is_inside = is_inside && cell->axes[i].low <= value && value <= cell->axes[i].high;
        }
        if (is_inside) return cell;
    }
    return NULL;
}

static inline double basis1_variable(const basis1_table *table, const basis1_cell *cell, const double *parameters,
                                     int index) {
    const basis1_axis *axis = &cell->axes[index];
    double value = basis1_inner(table, parameters, index);
    return axis->scale
           * (axis->is_logarithmic ? log((value - axis->origin) / (axis->centre - axis->origin)) : value - axis->centre);
}

/* Every product of one Chebyshev polynomial for each axis. The last axis counts fastest. */
static inline void basis1_weights(const basis1_table *table, const basis1_cell *cell, const double *parameters,
                                  double *weights) {
    int count = 1;
    weights[0] = 1;
    for (int axis = 0; axis < table->parameter_count; axis++) {
        int terms = cell->axes[axis].terms, is_shared = table->group_count > 0 && table->group[0] == axis;
        double s = basis1_variable(table, cell, parameters, axis);
        for (int index = count - 1; index >= 0; index--) {
            double weight = weights[index], current = 1, next = s;
            for (int term = 0; term < terms; term++) {
                double after = 2 * s * next - current;
                if (is_shared && term > 0) current = basis1_variable(table, cell, parameters, table->group[term - 1]);
                weights[index * terms + term] = weight * current;
                current = next, next = after;
            }
        }
        count *= terms;
    }
}

/* Backwards, so that the small terms are added first. */
static inline void basis1_sum_series(const basis1_cell *cell, const double *weights, int stored, double *series) {
    const double *numbers = cell->coefficients;
    int size = cell->powers * stored;
    for (int entry = 0; entry < cell->section_count * cell->terms; entry++) numbers += cell->lengths[entry] * stored;
    for (int i = 0; i < cell->section_count * size; i++) series[i] = 0;
    for (int entry = cell->section_count * cell->terms - 1; entry >= 0; entry--) {
        int length = cell->lengths[entry] * stored;
        numbers -= length;
        for (int i = 0; i < length; i++)
            series[entry / cell->terms * size + i] += weights[entry % cell->terms] * numbers[i];
    }
}

static inline void basis1_differentiate(double *series, int powers, int stored, double scale) {
    for (int i = 0; i < powers * stored; i++) {
        int above = i / stored + 1;
        series[i] = above < powers ? series[i + stored] * (above * scale) : 0;
    }
}

/* Copies a series to `shorter`, less as many pairs of top powers as can go for at most `tolerance`, and returns the
 * number of powers left. A power goes by subtracting the multiple of a Chebyshev polynomial that cancels it. */
static inline int basis1_economise(const double *series, int powers, int stored, double tolerance, double *shorter) {
    int size = powers * stored;
    double spent = 0;
    for (int i = 0; i < size; i++) shorter[i] = 0;
    while (powers >= 4 && powers <= 40) {
        int top = (powers - 2) * stored;
        double largest = 0;
        for (int i = top; i < top + stored; i++)
            largest = fmax(largest, fabs(series[i + stored] + shorter[i + stored]) + 2 * fabs(series[i] + shorter[i]));
        spent += ldexp(largest, 2 - powers);
        if (spent > tolerance) break;
        powers -= 2;
        for (int n = powers; n < powers + 2; n++) {
            double monic = 1;
            for (int j = 0; j < n / 2; j++) {
                monic *= -(double)((n - 2 * j) * (n - 2 * j - 1)) / (4 * (j + 1) * (n - j - 1));
                for (int i = 0; i < stored; i++)
                    shorter[(n - 2 * j - 2) * stored + i] -= monic * (shorter[n * stored + i] + series[n * stored + i]);
            }
        }
    }
    for (int i = 0; i < size; i++) shorter[i] = i < powers * stored ? shorter[i] + series[i] : 0;
    return powers;
}

/* The largest value at the centre of any of `count` sections, or `least` if that is larger. */
static inline double basis1_size(const double *series, int count, int size, int stored, double least) {
    for (int i = 0; i < count * stored; i++) least = fmax(least, fabs(series[i / stored * size + i % stored]));
    return least;
}

/* Writes a section's first rows, each followed by the mirror images from the opposite section. */
static inline void basis1_lay_out(const basis1_cell *cell, const double *series, int section, int powers, int order,
                                  int count, double *rows) {
    int stored = cell->is_mirrored ? (count + 1) / 2 : count, size = cell->powers * stored;
    const double *own = series + section * size, *image = series + (cell->section_count - 1 - section) * size;
    for (int power = 0; power < powers; power++) {
        double sign = (power + order) % 2 == 0 ? 1 : -1;
        for (int i = 0; i < count; i++)
            rows[power * count + i] = i < stored ? own[power * stored + i] : sign * image[power * stored + count - 1 - i];
    }
}

/* Fills `shape`, `sections` and the rows of each order. `work` is room for the weights and two copies of the series,
 * and `stack` for the formulas of the domain. Returns 0 if the parameters are in range and give a usable domain. */
static inline int basis1_collapse(const basis1_table *table, const double *parameters, basis1_shape *shape,
                                  basis1_piece *sections, double *const *orders, double *work, basis1_pair *stack) {
    const basis1_cell *cell = basis1_find_cell(table, parameters);
    if (cell == NULL) return 1;
    int count = table->count, stored = cell->is_mirrored ? (count + 1) / 2 : count;
    int size = cell->powers * stored, last = cell->section_count - 1;
    double *series = work + cell->terms, *shorter = series + cell->section_count * size;
    double floors[3] = {table->floors[0], table->floors[1], table->floors[2]};
    basis1_weights(table, cell, parameters, work);
    basis1_sum_series(cell, work, stored, series);
    for (int section = 0; section <= last; section++) sections[section] = cell->sections[section];
    shape->count = count, shape->pieces = last - 1, shape->is_nonnegative = table->is_nonnegative;
    shape->domain[0] = table->domain[0], shape->domain[1] = table->domain[1];
    if (table->step_count > 0) {
        basis1_find_ends(table, parameters, stack);
        if (basis1_move(cell, stack, stored, sections, series) != 0) return 2;
        shape->domain[0] = stack[0].high, shape->domain[1] = stack[1].high;
        floors[1] = 1 / basis1_sub(stack[1], stack[0]).high, floors[2] = floors[1] * floors[1];
    }
    for (int order = 0; order < 3; order++) {
        double *rows = orders[order];
        int powers = 2;
        for (int section = 0; section <= last && order > 0; section++)
            basis1_differentiate(series + section * size, cell->powers, stored, sections[section].scale);
        double whole = basis1_size(series, cell->section_count, size, stored, floors[order]);
        for (int section = 1; section < last; section++) {
            const double *own = series + section * size;
            double scale = table->is_local[order] ? basis1_size(own, 1, size, stored, floors[order]) : whole;
            const double truncation[] = {/* TRUNCATION */};
            double tolerance = truncation[order] * DBL_EPSILON * scale;
            int left = basis1_economise(own, cell->powers, stored, tolerance, shorter + section * size);
            powers = left > powers ? left : powers;
        }
        basis1_lay_out(cell, series, 0, 1, order, count, rows);
        basis1_lay_out(cell, series, last, 1, order, count, rows + count);
        for (int i = 0; i < 2 * count; i++) rows[i] += 0.0; /* turns -0 into 0 */
        for (int i = 0; i < 2 * count && order == 0; i++) {
            if (fabs(rows[i]) <= /* END_SNAP */ || (table->is_nonnegative && rows[i] < 0)) rows[i] = 0;
            if (fabs(rows[i] - 1) <= /* END_SNAP */) rows[i] = 1;
        }
        for (int section = 1; section < last; section++)
            basis1_lay_out(cell, shorter, section, powers, order, count, rows + (2 + (section - 1) * powers) * count);
        basis1_set_order(shape, order, rows, powers, table->may_share);
    }
    return 0;
}
#endif

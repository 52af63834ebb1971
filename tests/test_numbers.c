/* Parsing and printing numbers, against the C library's correctly rounded conversions. */
#include "io/number.h"
#include "io/powers.h"
#include "support/random.h"
#include "support/testing.h"

#include <fenv.h>
#include <float.h>
#include <gmp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_parses_as_libc(const char *text) {
    const char *end = text + strlen(text);
    double wide, expected = strtod(text, NULL);
    float narrow, expected_narrow = strtof(text, NULL);
    assert_ptr_equal(mf_parse_double(text, end, &wide), end);
    assert_ptr_equal(mf_parse_float(text, end, &narrow), end);
    if (wide != expected || narrow != expected_narrow || !signbit(wide) != !signbit(expected))
        fail_msg("%s gave %a and %a, not %a and %a", text, wide, narrow, expected, expected_narrow);
}

/* Finite and positive; a quarter of them have few bits. */
static double random_double(test_random *random) {
    uint64_t bits = random_bits(random) % (UINT64_C(0x7ff) << 52);
    if (random_below(random, 4) == 0)
        bits &= UINT64_MAX << random_below(random, 53);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void the_powers_of_ten_are_truncated_to_128_bits(void **state) {
    (void)state;
    mpz_t exact, power, entry;
    mpz_inits(exact, power, entry, NULL);
    for (int k = MF_LOWEST_POWER; k <= MF_HIGHEST_POWER; k++) {
        mpz_ui_pow_ui(power, 10, (unsigned long)abs(k));
        mpz_ui_pow_ui(exact, 2, 2000);
        (k < 0 ? mpz_fdiv_q : mpz_mul)(exact, exact, power);
        size_t bits = mpz_sizeinbase(exact, 2);
        assert_int_equal(mf_power_exponent(k), (int)bits - 2001);
        assert_int_equal(mpz_divisible_2exp_p(exact, bits - 128) != 0,
                         k >= 0 && k <= MF_HIGHEST_EXACT_POWER);
        mpz_fdiv_q_2exp(exact, exact, bits - 128);
        mpz_import(entry, 2, 1, sizeof(uint64_t), 0, 0, &mf_powers_of_ten[k - MF_LOWEST_POWER]);
        assert_int_equal(mpz_cmp(exact, entry), 0);
    }
    mpz_clears(exact, power, entry, NULL);
}

static void the_ends_of_the_range_are_rounded_correctly(void **state) {
    (void)state;
    static const char *const texts[] = {"0",
                                        "-0.0",
                                        "0e999999999999999999999",
                                        "1e-99999999999999999999",
                                        "1e99999999999999999999",
                                        "1.E+01",
                                        ".5",
                                        "+5.",
                                        "1e23",
                                        "9007199254740993",
                                        "9007199254740993.0000000000000000001",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "9999999999999999999e308",
                                        "2.2250738585072011e-308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "9999999999999999999e-343",
                                        "9999999999999999999e-342",
                                        "3.4028235677973366e38",
                                        "3.4028235677973367e38",
                                        "7.006492321624085e-46",
                                        "7.006492321624086e-46",
                                        "1.00000005960464477539062500000001",
                                        "18446744073709551616",
                                        "0.000000000000000000000000000000000000001e39",
                                        "inf",
                                        "-Infinity"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_parses_as_libc(texts[i]);
}

static void random_digits_are_rounded_correctly(void **state) {
    (void)state;
    test_random random = {1};
    for (int i = 0; i < 100000; i++) {
        char text[64];
        uint32_t length = 2 + random_below(&random, 28);
        for (uint32_t k = 0; k < length; k++)
            text[k] = (char)('0' + random_below(&random, 10));
        text[random_below(&random, length)] = '.';
        int reach = i % 2 ? 350 : 50;
        snprintf(text + length, 16, "e%d", (int)random_below(&random, 2 * (uint32_t)reach) - reach);
        assert_parses_as_libc(text);
    }
}

/* The exact midpoint, then a little more, and then with digits cut off. */
static void assert_midpoint_parses(double low, double high, test_random *random) {
    char text[1200], exponent[16];
    mpf_t sum, other;
    mpf_init2(sum, 4096);
    mpf_init_set_d(other, high);
    mpf_set_d(sum, low);
    mpf_add(sum, sum, other);
    mpf_div_2exp(sum, sum, 1);
    gmp_snprintf(text, sizeof text, "%.900Fe", sum);
    mpf_clears(sum, other, NULL);
    assert_parses_as_libc(text);
    char *end = strchr(text, 'e');
    end[-1] = '1';
    assert_parses_as_libc(text);
    snprintf(exponent, sizeof exponent, "%s", end);
    snprintf(text + 16 + random_below(random, 12), sizeof exponent, "%s", exponent);
    assert_parses_as_libc(text);
}

static void midpoints_go_to_even_and_their_neighbours_do_not(void **state) {
    (void)state;
    test_random random = {2};
    for (int i = 0; i < 2000; i++) {
        double wide = i < 4 ? i * DBL_TRUE_MIN : random_double(&random);
        float narrow = (float)ldexp(random_between(&random, 0, 1), i % 278 - 150);
        assert_midpoint_parses(wide, nextafter(wide, DBL_MAX), &random);
        assert_midpoint_parses(narrow, nextafterf(narrow, FLT_MAX), &random);
    }
}

static void a_parser_stops_where_the_number_does(void **state) {
    (void)state;
    static const struct {
        const char *text;
        int length; /* 0: no number */
    } cases[] = {{"", 0},     {"-", 0},          {".", 0},          {"e5", 0},
                 {"1e", 1},   {"1e+", 1},        {"1.5.2", 3},      {"1D2x", 3},
                 {"0x10", 1}, {"-1.#IND00 ", 9}, {"-nan(ind) ", 9}, {"1#", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = cases[i].text;
        const char *stop = mf_parse_double(text, text + strlen(text), &(double){0});
        assert_ptr_equal(stop, cases[i].length ? text + cases[i].length : NULL);
    }
}

static void integers_saturate_and_print_back(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"+007", "7"},
                                           {"-10", "-10"},
                                           {"0", "0"},
                                           {"000000000000000000000012", "12"},
                                           {"9223372036854775806", "9223372036854775806"},
                                           {"18446744073709551617", "9223372036854775807"},
                                           {"-9999999999999999999", "-9223372036854775807"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[MF_NUMBER_SIZE];
        int64_t value;
        assert_non_null(mf_parse_integer(cases[i][0], strchr(cases[i][0], '\0'), &value));
        *mf_print_integer(text, value) = '\0';
        assert_string_equal(text, cases[i][1]);
    }
}

static int significant_digits(const char *text) {
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text == '0') {
            zeros += count > 0;
        } else if (*text != '.') {
            count += zeros + 1;
            zeros = 0;
        }
    }
    return count;
}

static void assert_prints_shortest(double value) {
    char text[MF_NUMBER_SIZE], shorter[400];
    *mf_print_double(text, value) = '\0';
    if (strtod(text, NULL) != value)
        fail_msg("%a was printed as %s", value, text);
    int digits = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*e", digits > 1 ? digits - 2 : 0, value);
    if (digits > 1 && strtod(shorter, NULL) == value)
        fail_msg("%s is longer than %s", text, shorter);
}

static void printing_is_exact_and_shortest(void **state) {
    (void)state;
    test_random random = {3};
    for (int exponent = -1074; exponent < 1024; exponent++) {
        assert_prints_shortest(ldexp(1, exponent));
        assert_prints_shortest(nextafter(ldexp(1, exponent), 0));
    }
    for (int i = 0; i < 40000; i++) {
        assert_prints_shortest(random_double(&random));
        assert_prints_shortest(random_below(&random, 1000000) / 1000.0);
    }
}

static void the_rounding_mode_changes_nothing(void **state) {
    (void)state;
    static const struct {
        double value;
        const char *text;
    } cases[] = {{-0.0, "-0"},
                 {0.1, "0.1"},
                 {1200, "1200"},
                 {1e-4, "0.0001"},
                 {1e-5, "1e-05"},
                 {1e23, "1e+23"},
                 {-12.375, "-12.375"},
                 {DBL_TRUE_MIN, "5e-324"},
                 {DBL_MAX, "1.7976931348623157e+308"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[MF_NUMBER_SIZE];
        double value;
        fesetround(i % 2 ? FE_DOWNWARD : FE_UPWARD);
        *mf_print_double(text, cases[i].value) = '\0';
        mf_parse_double(text, text + strlen(text), &value);
        fesetround(FE_TONEAREST);
        assert_string_equal(text, cases[i].text);
        assert_memory_equal(&value, &cases[i].value, sizeof value);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_powers_of_ten_are_truncated_to_128_bits),
        cmocka_unit_test(the_ends_of_the_range_are_rounded_correctly),
        cmocka_unit_test(random_digits_are_rounded_correctly),
        cmocka_unit_test(midpoints_go_to_even_and_their_neighbours_do_not),
        cmocka_unit_test(a_parser_stops_where_the_number_does),
        cmocka_unit_test(integers_saturate_and_print_back),
        cmocka_unit_test(printing_is_exact_and_shortest),
        cmocka_unit_test(the_rounding_mode_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

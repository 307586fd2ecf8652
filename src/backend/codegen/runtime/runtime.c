/* The run-time library of generated C. A program gets the sections that it names; see runtime.rs. */

//> always
/* Integers have 64 bits, and overflow stops the program. Memory is not reclaimed. */
/* The headers are to declare the names of standard C and no others, whatever the compiler is told. */
#undef _GNU_SOURCE
#undef _DEFAULT_SOURCE
#undef _BSD_SOURCE
#undef _XOPEN_SOURCE
#undef _POSIX_C_SOURCE
#undef _ISOC99_SOURCE
#define _ISOC99_SOURCE
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if __has_include(<sys/resource.h>)
#include <sys/resource.h>
#endif

/* What these warn of is no fault in the source language. */
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wbool-compare"
#pragma GCC diagnostic ignored "-Winfinite-recursion"
/* A static name hides the compiler's own `pow` or `index`. */
#pragma GCC diagnostic ignored "-Wbuiltin-declaration-mismatch"
#pragma GCC diagnostic ignored "-Wincompatible-library-redeclaration"

//> stop_with
static _Noreturn void stop_with(int status, const char *format, ...) {
    va_list details;
    va_start(details, format);
    fflush(stdout);
    fputs("error: ", stderr);
    vfprintf(stderr, format, details);
    fputs("\n", stderr);
    va_end(details);
    exit(status);
}

//> stop_at
static void stop_at(const char *reason) { stop_with(1, "%s", reason); }

//> stack_floor
static uintptr_t stack_floor;

//> measure_stack
/* Arguments and the environment may take a quarter of the stack, and reporting takes a little. */
static void measure_stack(void) {
    uintptr_t size = 1 << 20;
#ifdef RLIMIT_STACK
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) size = limit.rlim_cur < 1 << 30 ? limit.rlim_cur : 1 << 30;
#endif
    stack_floor = (uintptr_t) __builtin_frame_address(0) - size / 16 * 11;
}

//> check_stack
static inline void check_stack(void) {
    if ((uintptr_t) __builtin_frame_address(0) < stack_floor) stop_with(3, "the recursion is too deep for the stack");
}

//> allocate_cells
static void *allocate_cells(size_t header, uint64_t count, size_t size) {
    void *memory = count < SIZE_MAX / 4 / size ? calloc(1, header + count * size + 1) : NULL;
    if (memory == NULL) stop_with(3, "out of memory");
    return memory;
}

//> Text
typedef struct { const uint32_t *characters; int64_t length; } Text;

//> Value
typedef struct Array Array;
typedef struct Data Data;
typedef struct Closure Closure;
typedef enum {
    IS_NOTHING, IS_INTEGER, IS_INFINITY, IS_BOOLEAN, IS_CHARACTER, IS_TEXT, IS_ARRAY, IS_DATA, IS_CLOSURE
} Kind;

/* A value that carries its kind. An infinity has its sign in `integer`. */
typedef struct {
    Kind kind;
    union { int64_t integer; Text text; Array *array; Data *data; Closure *closure; };
} Value;

//> Array
/* The indices run from `low` to just below `high`. */
struct Array { int64_t low, high; Value cells[]; };

//> Data
struct Data { const char *name; int count; Value fields[]; };

//> Closure
typedef Value (*Entry)(Value *);
struct Closure { Entry entry; int arity, count; Value given[]; };

//> of_kind
static Value of_kind(Value value, Kind kind) {
    if (value.kind != kind) stop_at("a value is of the wrong kind");
    return value;
}

//> from_integer
static Value from_integer(int64_t a) { return (Value){.kind = IS_INTEGER, .integer = a}; }
//> from_boolean
static Value from_boolean(bool p) { return (Value){.kind = IS_BOOLEAN, .integer = p}; }
//> from_character
static Value from_character(uint32_t c) { return (Value){.kind = IS_CHARACTER, .integer = c}; }
//> from_text
static Value from_text(Text text) { return (Value){.kind = IS_TEXT, .text = text}; }
//> from_array
static Value from_array(Array *array) { return (Value){.kind = IS_ARRAY, .array = array}; }
//> from_data
static Value from_data(Data *data) { return (Value){.kind = IS_DATA, .data = data}; }
//> to_integer
static int64_t to_integer(Value value) { return of_kind(value, IS_INTEGER).integer; }
//> to_boolean
static bool to_boolean(Value value) { return of_kind(value, IS_BOOLEAN).integer; }
//> to_character
static uint32_t to_character(Value value) { return of_kind(value, IS_CHARACTER).integer; }
//> to_text
static Text to_text(Value value) { return of_kind(value, IS_TEXT).text; }
//> to_array
static Array *to_array(Value value) { return of_kind(value, IS_ARRAY).array; }
//> to_data
static Data *to_data(Value value) { return of_kind(value, IS_DATA).data; }
//> no_value
static Value no_value(void) { return (Value){.kind = IS_NOTHING}; }
//> has_value
static bool has_value(Value value) { return value.kind != IS_NOTHING; }

//> require_value
static Value require_value(Value value, const char *name) {
    if (!has_value(value)) stop_with(1, "%s has no value", name);
    return value;
}

//> int_overflow
static int64_t int_overflow(void) { stop_with(3, "overflow: an integer does not fit in 64 bits"); }

//> int_add
static int64_t int_add(int64_t a, int64_t b) {
    int64_t sum;
    return __builtin_add_overflow(a, b, &sum) ? int_overflow() : sum;
}

//> int_subtract
static int64_t int_subtract(int64_t a, int64_t b) {
    int64_t difference;
    return __builtin_sub_overflow(a, b, &difference) ? int_overflow() : difference;
}

//> int_multiply
static int64_t int_multiply(int64_t a, int64_t b) {
    int64_t product;
    return __builtin_mul_overflow(a, b, &product) ? int_overflow() : product;
}

//> int_negate
static int64_t int_negate(int64_t a) { return int_subtract(0, a); }
//> int_abs
static int64_t int_abs(int64_t a) { return a < 0 ? int_negate(a) : a; }
//> int_max
static int64_t int_max(int64_t a, int64_t b) { return a > b ? a : b; }
//> int_min
static int64_t int_min(int64_t a, int64_t b) { return a < b ? a : b; }

//> int_remainder
/* Euclidean: it is never negative. */
static int64_t int_remainder(int64_t a, int64_t b) {
    if (b == 0) stop_at("division by zero");
    int64_t rest = b == -1 ? 0 : a % b;
    return rest >= 0 ? rest : b > 0 ? rest + b : rest - b;
}

//> int_quotient
/* Euclidean: what remains is never negative. */
static int64_t int_quotient(int64_t a, int64_t b) {
    if (b == 0) stop_at("division by zero");
    if (b == -1) return int_negate(a);
    return a % b >= 0 ? a / b : b > 0 ? a / b - 1 : a / b + 1;
}

//> int_gcd
static int64_t int_gcd(int64_t a, int64_t b) { return b == 0 ? int_abs(a) : int_gcd(b, int_remainder(a, b)); }

//> int_power
static int64_t int_power(int64_t base, int64_t exponent) {
    if (exponent < 0) stop_at("an exponent is negative");
    if (exponent == 0) return 1;
    int64_t half = int_power(base, exponent / 2);
    return int_multiply(int_multiply(half, half), exponent % 2 == 0 ? 1 : base);
}

//> character_of
static uint32_t character_of(int64_t code) {
    if (code < 0 || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) stop_at("no character has this code");
    return code;
}

//> next_character
/* Takes one character off a string in UTF-8. */
static uint32_t next_character(const char **string) {
    uint32_t c = (unsigned char) *(*string)++;
    int more = c >= 0xf0 ? 3 : c >= 0xe0 ? 2 : c >= 0xc0 ? 1 : 0;
    if (more > 0) c &= 0x3f >> more;
    for (; more > 0 && (**string & 0xc0) == 0x80; more--) c = c << 6 | (*(*string)++ & 0x3f);
    return c;
}

//> text_of
static Text text_of(const char *string) {
    if (*string == 0) return (Text){NULL, 0};
    uint32_t *characters = allocate_cells(0, strlen(string), sizeof *characters);
    int64_t length = 0;
    while (*string != 0) characters[length++] = next_character(&string);
    return (Text){characters, length};
}

//> character_text
static Text character_text(uint32_t c) {
    uint32_t *only = allocate_cells(0, 1, sizeof *only);
    *only = c;
    return (Text){only, 1};
}

//> int_text
static Text int_text(int64_t a) {
    char digits[24];
    snprintf(digits, sizeof digits, "%lld", (long long) a);
    return text_of(digits);
}

//> text_join
static Text text_join(Text a, Text b) {
    uint32_t *both = allocate_cells(0, a.length + b.length, sizeof *both);
    for (int64_t i = 0; i < a.length; i++) both[i] = a.characters[i];
    for (int64_t i = 0; i < b.length; i++) both[a.length + i] = b.characters[i];
    return (Text){both, a.length + b.length};
}

//> text_first
static uint32_t text_first(Text text) {
    if (text.length == 0) stop_at("an empty string has no first character");
    return text.characters[0];
}

//> text_rest
static Text text_rest(Text text) {
    text_first(text);
    return (Text){text.characters + 1, text.length - 1};
}

//> array_new
static Array *array_new(int64_t low, int64_t high) {
    Array *array = allocate_cells(sizeof *array, high > low ? (uint64_t) high - low : 0, sizeof(Value));
    array->low = low;
    array->high = high > low ? high : low;
    return array;
}

//> array_place
static Value *array_place(Array *array, int64_t index) {
    if (index < array->low || index >= array->high) stop_with(1, "the index %lld is out of bounds", (long long) index);
    return &array->cells[index - array->low];
}

//> array_cell
static Value array_cell(Array *array, int64_t index) { return *array_place(array, index); }
//> array_get
static Value array_get(Array *array, int64_t index) { return require_value(array_cell(array, index), "an element"); }
//> array_set
static void array_set(Array *array, int64_t index, Value value) { *array_place(array, index) = value; }

//> array_copy
static Array *array_copy(Array *array) {
    Array *copy = array_new(array->low, array->high);
    memcpy(copy->cells, array->cells, (array->high - array->low) * sizeof(Value));
    return copy;
}

//> array_with
static Array *array_with(Array *array, int64_t index, Value value) {
    Array *copy = array_copy(array);
    array_set(copy, index, value);
    return copy;
}

//> data_new
/* A value of a datatype; with no name, a tuple or a record. */
static Data *data_new(const char *name, int count, ...) {
    Data *data = allocate_cells(sizeof *data, count, sizeof(Value));
    va_list fields;
    va_start(fields, count);
    data->name = name;
    data->count = count;
    for (int i = 0; i < count; i++) data->fields[i] = va_arg(fields, Value);
    va_end(fields);
    return data;
}

//> data_is
static bool data_is(Data *data, const char *name) { return strcmp(data->name, name) == 0; }

//> data_field
static Value data_field(Data *data, int index) {
    if (index >= data->count) stop_at("a value does not match its pattern");
    return data->fields[index];
}

//> closure_new
static Value closure_new(Entry entry, int arity) {
    Closure *closure = allocate_cells(sizeof *closure, arity, sizeof(Value));
    closure->entry = entry;
    closure->arity = arity;
    return (Value){.kind = IS_CLOSURE, .closure = closure};
}

//> apply_to
/* A closure runs when it gets its last argument. An array is a function too. */
static Value apply_to(Value function, Value argument) {
    if (function.kind == IS_ARRAY) return array_get(function.array, to_integer(argument));
    Closure *old = of_kind(function, IS_CLOSURE).closure;
    Value given[old->arity];
    memcpy(given, old->given, old->count * sizeof(Value));
    given[old->count] = argument;
    if (old->count + 1 == old->arity) return old->entry(given);
    Value next = closure_new(old->entry, old->arity);
    next.closure->count = old->count + 1;
    memcpy(next.closure->given, given, next.closure->count * sizeof(Value));
    return next;
}

//> any_order
/* Negative, zero or positive. */
static int64_t any_order(Value a, Value b) {
    if (a.kind > IS_TEXT || b.kind > IS_TEXT) stop_at("these values cannot be compared");
    if (a.kind == IS_TEXT) {
        for (int64_t i = 0; i < a.text.length && i < b.text.length; i++) {
            if (a.text.characters[i] != b.text.characters[i]) return a.text.characters[i] < b.text.characters[i] ? -1 : 1;
        }
        return a.text.length - b.text.length;
    }
    if (a.kind != b.kind) return a.kind == IS_INFINITY ? a.integer : -b.integer;
    return (a.integer > b.integer) - (a.integer < b.integer);
}

//> any_equal
static bool any_equal(Value a, Value b) {
    check_stack();
    if (a.kind == IS_DATA) {
        Data *left = a.data, *right = to_data(b);
        bool equal = data_is(left, right->name);
        for (int i = 0; equal && i < left->count; i++) equal = any_equal(left->fields[i], right->fields[i]);
        return equal;
    }
    if (a.kind == IS_ARRAY) {
        Array *left = a.array, *right = to_array(b);
        bool equal = left->low == right->low && left->high == right->high;
        for (int64_t i = left->low; equal && i < left->high; i++) equal = any_equal(array_get(left, i), array_get(right, i));
        return equal;
    }
    return any_order(a, b) == 0;
}

//> any_max
static Value any_max(Value a, Value b) { return any_order(a, b) < 0 ? b : a; }
//> any_min
static Value any_min(Value a, Value b) { return any_order(a, b) > 0 ? b : a; }
//> any_infinity
static Value any_infinity(bool is_positive) { return (Value){.kind = IS_INFINITY, .integer = is_positive ? 1 : -1}; }

//> any_finite
static int64_t any_finite(Value a) {
    if (a.kind != IS_INTEGER) stop_at("an infinite value stands where an integer is needed");
    return a.integer;
}

//> any_add
static Value any_add(Value a, Value b) {
    if (a.kind != b.kind) return a.kind == IS_INFINITY ? a : b;
    if (a.kind == IS_INTEGER) return from_integer(int_add(a.integer, b.integer));
    if (a.integer != b.integer) stop_at("opposite infinities are added");
    return a;
}

//> any_multiply
static Value any_multiply(Value a, Value b) {
    if (a.kind == IS_INTEGER && b.kind == IS_INTEGER) return from_integer(int_multiply(a.integer, b.integer));
    if (a.integer == 0 || b.integer == 0) stop_at("an infinite value is multiplied by 0");
    return any_infinity((a.integer > 0) == (b.integer > 0));
}

//> write_plain
static void write_plain(const char *string) { fputs(string, stdout); }
//> write_integer_line
static void write_integer_line(const char *name, int64_t value) { printf("%s = %lld\n", name, (long long) value); }
//> write_hexadecimal
static void write_hexadecimal(int64_t code) { printf("%02x", (unsigned) code); }

//> write_text_to
static void write_text_to(FILE *stream, Text text) {
    for (int64_t i = 0; i < text.length; i++) {
        uint32_t c = text.characters[i];
        int more = c >= 0x10000 ? 3 : c >= 0x800 ? 2 : c >= 0x80 ? 1 : 0;
        fputc(more == 0 ? c : (0xf80 >> more & 0xf0) | c >> 6 * more, stream);
        while (more-- > 0) fputc(0x80 | (c >> 6 * more & 0x3f), stream);
    }
}

//> write_text
static void write_text(Text text) { write_text_to(stdout, text); }

//> write_for_unit
static Data *write_for_unit(Text text) {
    write_text(text);
    return data_new("", 0);
}

//> stop_with_text
static Value stop_with_text(Text reason) {
    fflush(stdout);
    fputs("error: ", stderr);
    write_text_to(stderr, reason);
    fputs("\n", stderr);
    exit(1);
}

//> command_line
static char **command_line;

//> scan_whole
/* The argument that is being read. */
static const char *scan_whole;

//> scan_rest
/* What is left of it. */
static const char *scan_rest;

//> scan_fail
static _Noreturn void scan_fail(const char *wanted) {
    stop_with(2, "expected %s at column %d of `%s`", wanted, (int) (scan_rest - scan_whole) + 1, scan_whole);
}

//> scan_reject
static Value scan_reject(const char *wanted) { scan_fail(wanted); }

//> scan_exactly
static bool scan_exactly(const char *word) {
    if (strncmp(scan_rest, word, strlen(word)) != 0) return false;
    scan_rest += strlen(word);
    return true;
}

//> is_in_word
static bool is_in_word(char c) { return (c >= '0' && c <= '9') || ((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_'; }

//> scan_accept
/* Takes the next word, if it is this one. */
static bool scan_accept(const char *word) {
    const char *start = scan_rest += strspn(scan_rest, " \t\n");
    if (!scan_exactly(word)) return false;
    if (scan_rest > start && is_in_word(scan_rest[-1]) && is_in_word(*scan_rest)) scan_rest = start;
    return scan_rest > start;
}

//> scan_expect
static void scan_expect(const char *word) {
    if (!scan_accept(word)) scan_fail(word);
}

//> scan_end
static void scan_end(void) {
    scan_accept("");
    if (*scan_rest != 0) scan_fail("the end");
}

//> scan_character
static uint32_t scan_character(void) {
    if (*scan_rest == 0) scan_fail("a character");
    return next_character(&scan_rest);
}

//> scan_hexadecimal
static int64_t scan_hexadecimal(void) {
    if (strspn(scan_rest, "0123456789abcdefABCDEF") < 2) scan_fail("two hexadecimal digits");
    char digits[] = {scan_rest[0], scan_rest[1], 0};
    scan_rest += 2;
    return strtol(digits, NULL, 16);
}

//> scan_integer
static int64_t scan_integer(void) {
    bool is_bracketed = scan_accept("(");
    int64_t sign = scan_accept("-") ? -1 : 1, value = 0;
    if (*scan_rest < '0' || *scan_rest > '9') scan_fail("an integer");
    while (*scan_rest >= '0' && *scan_rest <= '9') value = int_add(int_multiply(value, 10), sign * (*scan_rest++ - '0'));
    if (is_bracketed) scan_expect(")");
    return value;
}

//> scan_all_arguments
static void scan_all_arguments(void) {
    size_t length = 0;
    for (char **argument = command_line; *argument != NULL; argument++) length += strlen(*argument) + 1;
    char *joined = allocate_cells(0, length, 1);
    for (char **argument = command_line; *argument != NULL; argument++) strcat(strcat(joined, *argument), " ");
    scan_whole = scan_rest = joined;
}

//> scan_setting
/* Goes to the value in the argument NAME=VALUE, if there is one. */
static bool scan_setting(const char *name) {
    for (char **argument = command_line; *argument != NULL; argument++) {
        scan_whole = scan_rest = *argument;
        if (scan_accept(name) && scan_accept("=")) return true;
    }
    return false;
}

//> scan_required
static void scan_required(const char *name) {
    if (!scan_setting(name)) stop_with(2, "%s has no value; give the argument %s=VALUE", name, name);
}

//> integer_argument
static int64_t integer_argument(const char *name) {
    scan_required(name);
    int64_t value = scan_integer();
    scan_end();
    return value;
}

//> check_settings
/* Each argument must set one of the names, which have a space on either side, and none may be set twice. */
static void check_settings(const char *names) {
    for (char **argument = command_line; *argument != NULL; argument++) {
        int length = strcspn(*argument, "= ");
        char *name = allocate_cells(0, length + 2, 1);
        sprintf(name, " %.*s ", length, *argument);
        if (strstr(names, name) == NULL || (*argument)[length] != '=') {
            stop_with(2, "`%s` is not NAME=VALUE for one of the names%s", *argument, names);
        }
        for (char **earlier = command_line; earlier < argument; earlier++) {
            if (strncmp(*earlier, *argument, length + 1) == 0) stop_with(2, "%sis set twice", name + 1);
        }
    }
}

//> program

//> always
int main(int count, char **arguments) {
    command_line = arguments + (count > 0);
    measure_stack();
    program();
    return fflush(stdout) == 0 ? 0 : 2;
}

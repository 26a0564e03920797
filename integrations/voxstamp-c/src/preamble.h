/*
 * The C interface of voxstamp. These rules hold for every function.
 *
 * Failure: a function returns VS_OK or another status, or else a pointer that is NULL on failure. Then
 *   vs_last_status and vs_last_error tell why. Nothing unwinds out, and nothing may unwind or jump out of a callback.
 * Pointers: NULL gives VS_NULL_POINTER, unless it is said to be allowed or its count is 0. Any other pointer must be
 *   valid for all that its function reads or writes. Only the callbacks of a terrain, and their `user`, are kept.
 * Text: it is UTF-8 and ends in a zero byte.
 * Growth: later releases may add fields to the end of a struct, unless it says that it never grows. Those that you
 *   make start with `struct_size`. Those that the library makes are reached one by one, through pointers.
 *   Later releases may also add statuses, flags of state and kinds, so allow for numbers that you do not know.
 *
 * A voxel is one word:
 *
 *      31     30 ........ 16   15 ...... 8   7 ...... 0
 *    edited      material       viscosity     density
 *
 * Viscosity is the solid share of the density, and the rest is liquid.
 */

/** The word of dry air. It is not 0. */
#define VS_AIR 0x0000FF00U

/** The bit that marks an edited word. Generation never sets it. */
#define VS_EDITED 0x80000000U

/** A word with a solid amount, of which 255 is a full voxel, and air for the rest. */
static inline uint32_t vs_word_dry(uint8_t solid, uint32_t material) {
    return (material & 0x7FFFU) << 16 | VS_AIR | solid;
}

/** A word with a solid amount, and liquid for the rest. Plain water has the amount 0. */
static inline uint32_t vs_word_flooded(uint8_t solid, uint32_t material) {
    return (material & 0x7FFFU) << 16 | solid * 0x100U | 0xFFU;
}

/** A word's material id. */
static inline uint32_t vs_word_material(uint32_t word) {
    return word >> 16 & 0x7FFFU;
}

/** A word's solid amount, from 0 to 255. */
static inline uint32_t vs_word_solid(uint32_t word) {
    return ((word & 0xFFU) * (word >> 8 & 0xFFU) + 127) / 255;
}

/** Whether a word is solid at a world's `iso`. */
static inline int vs_word_is_solid(uint32_t word, uint32_t iso) {
    return vs_word_solid(word) >= iso;
}

/** Whether a word is liquid at a world's `iso`. */
static inline int vs_word_is_liquid(uint32_t word, uint32_t iso) {
    return vs_word_solid(word) < iso && (word & 0xFFU) >= iso;
}

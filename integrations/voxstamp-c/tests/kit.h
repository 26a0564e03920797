/* What the C tests share. Each test is a program that gives 0 if it passes. */

#ifndef KIT_H
#define KIT_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <voxstamp.h>

#define CHECK(condition)                                                                                      \
    do {                                                                                                      \
        if (!(condition)) {                                                                                   \
            fprintf(stderr, "%s:%d: %s\nlast error: %s\n", __FILE__, __LINE__, #condition, vs_last_error()); \
            abort();                                                                                          \
        }                                                                                                     \
    } while (0)

#define OK(call) CHECK((call) == VS_OK)

/* The call failed with this status, and a message that has these words. */
#define FAILS(failed, status, words) CHECK((failed) && vs_last_status() == (status) && strstr(vs_last_error(), words))

#define CHUNK ((size_t)32 * 32 * 32)

static const int32_t ORIGIN[3] = {0, 0, 0};
static const uint32_t CHUNK_SIZE[3] = {32, 32, 32};

/* Oaks, on flat land whose top is 4. */
#define WOODS                                                              \
    "version = 3\nterrain = { kind = 'flat', height = 4 }\n"              \
    "structures.oak = { generator = 'broadleaf', variants = 2 }\n"        \
    "[[layers]]\nname = 'woods'\nkind = 'grid'\ncell = 12\nentries = [{ structure = 'oak' }]\n"

static inline VsWorld *open_text(const char *text) {
    const VsWorldOptions options = {.struct_size = sizeof options, .text = text};
    return vs_world_open_with(&options);
}

#endif

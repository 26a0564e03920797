/* Opening and freeing 1,000 different worlds leaves memory level. It asks glibc, so build it with no sanitizer. */

#include <malloc.h>

#include "kit.h"

static uint32_t words[CHUNK];

/* Each world has its own names, colours, rules and stamps, so no table of one can serve another. */
static void use_world(int n) {
    char text[1024];
    snprintf(text, sizeof text,
             "version = 3\nseed = %d\nmaterials.bark = { id = %d, priority = 1, color = '#%06x' }\n"
             "structures.oak%d = { generator = 'broadleaf', variants = 1 }\n"
             "[[layers]]\nname = 'woods%d'\nkind = 'grid'\ncell = %d\nentries = [{ structure = 'oak%d' }]\n",
             n, 1300 - n, (unsigned)n, n, n, 8 + n % 9, n);
    VsWorld *world = open_text(text);
    CHECK(world);
    OK(vs_world_generate(world, ORIGIN, CHUNK_SIZE, 0, words, CHUNK));
    vs_world_free(world);
}

static size_t in_use(void) {
    const struct mallinfo2 info = mallinfo2();
    return info.uordblks + info.hblkhd;
}

int main(void) {
    /* The first worlds start the workers and grow their scratch space. */
    for (int n = 0; n < 200; n++) {
        use_world(n);
    }
    const size_t before = in_use();
    for (int n = 200; n < 1200; n++) {
        use_world(n);
    }
    const size_t after = in_use();
    printf("%zu bytes in use before 1,000 worlds, and %zu after\n", before, after);
    CHECK(before > 0 && after < before + (size_t)16 * 1000);
    return 0;
}

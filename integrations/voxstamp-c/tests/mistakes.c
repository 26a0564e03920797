/* Bad input gives a status and a message, and callbacks that fail are reported. */

#include "kit.h"

static uint32_t words[CHUNK];

static void arguments(void) {
    VsWorld *world = open_text(WOODS);
    uint32_t id = 0;
    CHECK(world);
    FAILS(!vs_world_open(NULL), VS_NULL_POINTER, "path");
    FAILS(!vs_world_open("no-such-world.toml"), VS_BAD_WORLD, "no-such-world.toml");
    FAILS(!vs_world_open("\xFF.toml"), VS_NOT_UTF8, "path");
    FAILS(!open_text("version = 3\nsead = 1"), VS_BAD_WORLD, "seed");
    FAILS(vs_world_generate(NULL, ORIGIN, CHUNK_SIZE, 0, words, CHUNK), VS_NULL_POINTER, "world");
    FAILS(vs_world_generate(world, NULL, CHUNK_SIZE, 0, words, CHUNK), VS_NULL_POINTER, "min");
    FAILS(vs_world_generate(world, ORIGIN, CHUNK_SIZE, 0, NULL, CHUNK), VS_NULL_POINTER, "words");
    FAILS(vs_world_generate(world, ORIGIN, CHUNK_SIZE, 0, words, CHUNK - 1), VS_SHORT_BUFFER, "32768");
    FAILS(vs_world_generate(world, ORIGIN, CHUNK_SIZE, 99, words, CHUNK), VS_BAD_ARGUMENT, "99");
    FAILS(vs_world_generate(world, (int32_t[]){INT32_MAX, 0, 0}, CHUNK_SIZE, 0, words, CHUNK), VS_BAD_ARGUMENT, "");
    CHECK(words[0] == 0);
    FAILS(vs_world_material_id(world, "cheese", &id), VS_NOT_FOUND, "cheese");
    FAILS(!vs_world_locate(world, "oka", NULL, (VsPos){0, 0, 0}, 0), VS_BAD_ARGUMENT, "oka");
    FAILS(!vs_mesher_new(world, &(VsMeshOptions){sizeof(VsMeshOptions), 1U << 30, 0}), VS_BAD_ARGUMENT, "flag");
    FAILS(!vs_streamer_new(world, &(VsStreamerOptions){0}), VS_BAD_ARGUMENT, "struct_size");
    vs_world_free(world);
    vs_world_free(NULL);
}

/* A program that was built with a later header works, until it sets a field that this release lacks. */
static void longer_structs(void) {
    struct {
        VsWorldOptions known;
        uint64_t later;
    } options = {{.struct_size = sizeof options, .text = WOODS}, 0};
    VsWorld *world = vs_world_open_with(&options.known);
    CHECK(world);
    vs_world_free(world);
    options.later = 1;
    FAILS(!vs_world_open_with(&options.known), VS_BAD_ARGUMENT, "release");
}

static int32_t read_file(void *user, const char *path, VsFile *file) {
    if (strcmp(path, "worlds/woods.toml") != 0) {
        return VS_NOT_FOUND;
    }
    return user ? *(int32_t *)user : vs_file_write(file, WOODS, strlen(WOODS));
}

static void files(void) {
    int32_t code = 77;
    VsWorldOptions options = {.struct_size = sizeof options, .path = "worlds/woods.toml", .read = read_file};
    VsWorld *world = vs_world_open_with(&options);
    CHECK(world && strcmp(vs_world_info(world)->structures[0], "oak") == 0);
    vs_world_free(world);
    options.user = &code;
    FAILS(!vs_world_open_with(&options), VS_CALLBACK_FAILED, "woods.toml");
    CHECK(vs_last_callback_code() == 77);
}

static int32_t columns(void *user, const VsColumnPos *places, VsColumn *tops, size_t count) {
    (void)places;
    for (size_t i = 0; i < count; i++) {
        tops[i].top = *(int32_t *)user;
    }
    return VS_OK;
}

static int32_t fill_fails(void *user, const VsSamples *samples, uint32_t *to, size_t count) {
    (void)user, (void)samples, (void)to, (void)count;
    return 55;
}

static void terrains(void) {
    int32_t top = 4;
    VsColumn column;
    const VsTerrain terrain = {
        .struct_size = sizeof terrain, .user = &top, .columns = columns, .fill = fill_fails, .has_range = 1, .highest = 9};
    const VsWorldOptions options = {.struct_size = sizeof options, .text = "version = 3", .terrain = &terrain};
    VsWorld *world = vs_world_open_with(&options);
    CHECK(world);
    FAILS(vs_world_generate(world, ORIGIN, CHUNK_SIZE, 0, words, CHUNK), VS_CALLBACK_FAILED, "fill");
    CHECK(vs_last_callback_code() == 55);
    OK(vs_world_column(world, 1, 2, &column));
    CHECK(column.top == 4);
    top = 10;
    FAILS(vs_world_column(world, 1, 2, &column), VS_CALLBACK_FAILED, "0 to 9");
    vs_world_free(world);
}

int main(void) {
    arguments();
    longer_structs();
    files();
    terrains();
    return 0;
}

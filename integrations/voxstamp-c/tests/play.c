/* Streaming, editing, saving and meshing. It writes play.save in the current folder. */

#include "kit.h"

static const VsPos HOME = {0, 0, 0};
static const VsViewer PLAYERS[] = {{1, {0, 0, 0}}, {2, {1000000, 0, 0}}};

static VsStreamer *streamer_of(const VsWorld *world, const char *save) {
    const VsStreamerOptions options = {.struct_size = sizeof options, .save_path = save, .radius = {1, 1, 1}};
    VsStreamer *streamer = vs_streamer_new(world, &options);
    CHECK(streamer);
    return streamer;
}

/* It gives the number of chunks that arrived. */
static size_t settle(VsStreamer *streamer, size_t players) {
    size_t loaded = 0;
    for (uint32_t state = 0; !(state & VS_STATE_SETTLED);) {
        const VsUpdate *update = vs_streamer_update(streamer, PLAYERS, players, 64);
        CHECK(update);
        loaded += update->loaded.count;
        OK(vs_streamer_state(streamer, &state));
    }
    return loaded;
}

static uint32_t word_at(const VsStreamer *streamer, VsPos at) {
    uint32_t word = 0;
    OK(vs_streamer_get(streamer, at, &word));
    return word;
}

static void an_edit_travels_and_is_saved(const VsWorld *world) {
    remove("play.save");
    VsStreamer *server = streamer_of(world, "play.save");
    VsStreamer *client = streamer_of(world, NULL);
    CHECK(settle(server, 2) == 54 && settle(client, 1) == 27);

    VsHit hit = {.struct_size = sizeof hit};
    OK(vs_streamer_cast(client, (double[]){2.5, 9, 3.5}, (double[]){0, -2, 0}, 10, &hit));
    CHECK(hit.has_hit && hit.at.y == 4 && hit.normal.y == 1 && hit.distance == 4);
    const VsMessages *draft = vs_streamer_draft(client, &(VsEdit){hit.at, VS_AIR}, 1);
    CHECK(draft && draft->count == 1);
    FAILS(vs_streamer_apply(server, draft->items[0]->bytes, draft->items[0]->byte_count - 1), VS_BAD_EDITS, "");
    OK(vs_streamer_apply(server, draft->items[0]->bytes, draft->items[0]->byte_count));
    vs_messages_free(draft);

    CHECK(vs_streamer_update(server, PLAYERS, 2, 64));
    const VsMessages *notices = vs_streamer_notices(server);
    CHECK(notices && notices->count == 1 && notices->items[0]->viewer_count == 1 && notices->items[0]->viewers[0] == 1);
    OK(vs_streamer_apply(client, notices->items[0]->bytes, notices->items[0]->byte_count));
    vs_messages_free(notices);
    CHECK(word_at(client, hit.at) == (VS_AIR | VS_EDITED));
    FAILS(vs_streamer_set(client, (VsPos){500, 0, 0}, VS_AIR), VS_NOT_LOADED, "");
    OK(vs_streamer_set_record(server, "game/day", "12", 2));
    OK(vs_streamer_free(server));
    OK(vs_streamer_free(client));

    server = streamer_of(world, "play.save");
    settle(server, 1);
    CHECK(word_at(server, hit.at) == (VS_AIR | VS_EDITED));
    const VsRecords *records = vs_streamer_records(server, "game/");
    CHECK(records && records->count == 1 && memcmp(records->items[0]->bytes, "12", 2) == 0);
    vs_records_free(records);
    OK(vs_streamer_free(server));
}

/* The upward part of the cross product of the first triangle's edges. */
static float turn(const VsMesh *mesh) {
    const float *a = &mesh->positions[(size_t)3 * mesh->indices[0]];
    const float *b = &mesh->positions[(size_t)3 * mesh->indices[1]];
    const float *c = &mesh->positions[(size_t)3 * mesh->indices[2]];
    return (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);
}

static void meshes_follow_handedness_and_winding(const VsWorld *world) {
    VsStreamer *streamer = streamer_of(world, NULL);
    settle(streamer, 1);
    for (uint32_t choice = 0; choice < 4; choice++) {
        const int is_left = (choice & 1) != 0;
        const int is_clockwise = (choice & 2) != 0;
        const uint32_t flags = (is_left ? VS_MESH_LEFT_HANDED : 0) | (is_clockwise ? VS_MESH_CLOCKWISE : 0);
        VsMesher *mesher = vs_mesher_new(world, &(VsMeshOptions){sizeof(VsMeshOptions), flags, 0});
        const VsMeshes *meshes = vs_mesh_chunk(mesher, streamer, HOME);
        CHECK(meshes && meshes->solid->index_count >= 6 && meshes->solid->normals[1] == 1);
        /* The cross product points outward if the winding is the natural one of the handedness. */
        CHECK((turn(meshes->solid) > 0) == (is_left == is_clockwise));
        meshes = vs_mesh_box(mesher, world, (int32_t[]){0, 0, 64}, CHUNK_SIZE, 0);
        CHECK(meshes && meshes->origin.z == (is_left ? -64 : 64));
        FAILS(!vs_mesh_chunk(mesher, streamer, (VsPos){1, 0, 0}), VS_NOT_LOADED, "");
        vs_mesher_free(mesher);
    }
    OK(vs_streamer_free(streamer));
}

int main(void) {
    VsWorld *world = open_text("version = 3\nterrain = { kind = 'flat', height = 4 }");
    CHECK(world);
    an_edit_travels_and_is_saved(world);
    meshes_follow_handedness_and_winding(world);
    vs_world_free(world);
    return 0;
}

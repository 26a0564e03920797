/* The digests of voxstamp/tests/world/frozen.rs, from four threads at once. Arguments: frozen.txt, and the fixtures. */

#include <inttypes.h>
#include <pthread.h>

#include "kit.h"

typedef struct {
    uint32_t a, b;
} Hash;

static uint32_t mix(uint32_t x) {
    x = (x ^ x >> 16) * 0x7FEB352DU;
    x = (x ^ x >> 15) * 0x846CA68BU;
    return x ^ x >> 16;
}

static void add(Hash *hash, uint32_t value) {
    const uint32_t b = mix(hash->a ^ value);
    *hash = (Hash){mix(hash->b + b), b};
}

static Hash seeded(Hash seed) {
    Hash hash = {0x9E3779B9U, ~0x9E3779B9U};
    add(&hash, seed.a);
    add(&hash, seed.b);
    return hash;
}

static void add_pos(Hash *hash, VsPos at) {
    add(hash, (uint32_t)at.x);
    add(hash, (uint32_t)at.y);
    add(hash, (uint32_t)at.z);
}

static void add_name(Hash *hash, const char *name) {
    add(hash, (uint32_t)strlen(name));
    for (; *name; name++) {
        add(hash, (uint8_t)*name);
    }
}

static const char *facing_name(VsPos to) {
    static const char *const NAMES[] = {"north", "down", "west", "", "east", "up", "south"};
    return NAMES[3 + to.x + 2 * to.y + 3 * to.z];
}

static void add_value(Hash *hash, const VsValue *value) {
    char text[32];
    const union {
        double real;
        uint64_t bits;
    } number = {value->real};
    if (value->key) {
        add_name(hash, value->key);
    }
    if (value->kind == VS_VALUE_BOOL) {
        add(hash, (uint32_t)value->integer);
    } else if (value->kind == VS_VALUE_INTEGER) {
        snprintf(text, sizeof text, "%" PRId64, value->integer);
        add_name(hash, text);
    } else if (value->kind == VS_VALUE_REAL) {
        snprintf(text, sizeof text, "%" PRIu64, number.bits);
        add_name(hash, text);
    } else if (value->kind == VS_VALUE_TEXT) {
        add_name(hash, value->text);
    } else {
        for (size_t i = 0; i < value->count; i++) {
            add_value(hash, value->items[i]);
        }
    }
}

typedef struct {
    VsWorld *world;
    int32_t min[3];
    uint32_t size[3], lod, version;
    uint64_t expected;
} Case;

static void add_voxels(Hash *hash, const Case *it) {
    VsSamples samples;
    OK(vs_box_samples(it->min, it->size, it->lod, &samples));
    const size_t count = (size_t)samples.shape[0] * samples.shape[1] * samples.shape[2];
    uint32_t *words = calloc(count, sizeof *words);
    OK(vs_world_generate(it->world, it->min, it->size, it->lod, words, count));
    for (size_t i = 0; i < count; i++) {
        add(hash, words[i]);
    }
    free(words);
}

static void add_instance(Hash *hash, const VsInstance *instance) {
    add(hash, (uint32_t)instance->id);
    add_name(hash, instance->structure);
    add_pos(hash, instance->anchor);
    add(hash, instance->orientation);
    for (size_t i = 0; i < instance->marker_count; i++) {
        add_name(hash, instance->markers[i]->name);
        add_pos(hash, instance->markers[i]->at);
        add_name(hash, facing_name(instance->markers[i]->facing));
    }
}

static void add_details(Hash *hash, const VsInstance *instance) {
    for (size_t i = 0; i < instance->marker_count; i++) {
        add_value(hash, instance->markers[i]->data);
    }
    for (size_t i = 0; i < instance->piece_count; i++) {
        add_name(hash, instance->pieces[i]->name);
        add_pos(hash, instance->pieces[i]->anchor);
        add(hash, instance->pieces[i]->orientation);
    }
}

static void *check_case(void *given) {
    const Case *it = given;
    Hash hash = seeded((Hash){0, 0});
    const VsInstances *instances = vs_world_instances(it->world, it->min, it->size);
    const VsWorldInfo *info = vs_world_info(it->world);
    CHECK(instances && info);
    add_voxels(&hash, it);
    for (size_t i = 0; i < instances->count; i++) {
        add_instance(&hash, instances->items[i]);
    }
    for (size_t i = 0; i < info->material_count; i++) {
        add_name(&hash, info->materials[i]->name);
        add(&hash, info->materials[i]->id);
    }
    if (it->version >= 2) {
        hash = seeded(hash);
        for (size_t i = 0; i < instances->count; i++) {
            add_details(&hash, instances->items[i]);
        }
    }
    vs_instances_free(instances);
    CHECK(((uint64_t)hash.b << 32 | hash.a) == it->expected);
    return NULL;
}

/* A line has a world file, a box, a detail level, the file's version and the digest. */
static Case open_case(char *line, const char *fixtures) {
    Case it = {0};
    char path[4096];
    char *rest = strchr(line, ' ');
    CHECK(rest);
    *rest++ = 0;
    for (int i = 0; i < 3; i++) {
        it.min[i] = (int32_t)strtol(rest, &rest, 10);
    }
    for (int i = 0; i < 3; i++) {
        it.size[i] = (uint32_t)strtol(rest, &rest, 10);
    }
    it.lod = (uint32_t)strtol(rest, &rest, 10);
    it.version = (uint32_t)strtol(rest, &rest, 10);
    it.expected = strtoull(rest, NULL, 16);
    snprintf(path, sizeof path, "%s/%s", fixtures, line);
    it.world = vs_world_open(path);
    CHECK(it.world);
    return it;
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    FILE *table = fopen(arguments[1], "r");
    CHECK(table);
    int cases = 0;
    for (char line[256]; fgets(line, sizeof line, table); cases++) {
        Case it = open_case(line, arguments[2]);
        pthread_t threads[4];
        for (int i = 0; i < 4; i++) {
            CHECK(pthread_create(&threads[i], NULL, check_case, &it) == 0);
        }
        for (int i = 0; i < 4; i++) {
            CHECK(pthread_join(threads[i], NULL) == 0);
        }
        vs_world_free(it.world);
    }
    CHECK(cases >= 8);
    return fclose(table);
}

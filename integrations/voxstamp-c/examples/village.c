/* Finds the nearest village, meshes it, and writes village.obj. */

#include <stdio.h>
#include <voxstamp.h>

static const char WORLD[] = "version = 3\n"
                            "seed = 7\n"
                            "structures.village = { generator = 'village' }\n"
                            "[[layers]]\n"
                            "name = 'villages'\n"
                            "kind = 'grid'\n"
                            "cell = 256\n"
                            "entries = [{ structure = 'village' }]\n";

/* Each vertex carries its colour, as Blender and MeshLab read it. It returns 0 on success. */
static int write_obj(const VsMesh *mesh, const char *path) {
    FILE *file = fopen(path, "w");
    if (!file) {
        return 1;
    }
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const float *at = &mesh->positions[3 * i];
        const float *color = &mesh->colors[4 * i];
        fprintf(file, "v %g %g %g %.3f %.3f %.3f\n", at[0], at[1], at[2], color[0], color[1], color[2]);
    }
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        const uint32_t *corners = &mesh->indices[i];
        fprintf(file, "f %u %u %u\n", corners[0] + 1, corners[1] + 1, corners[2] + 1);
    }
    const int failed = ferror(file);
    return fclose(file) != 0 || failed;
}

int main(void) {
    const VsWorldOptions options = {.struct_size = sizeof(VsWorldOptions), .text = WORLD};
    const VsPos origin = {0, 0, 0};
    int status = 1;

    /* Each step runs only if the one before it succeeded, so the last error is the first. */
    VsWorld *world = vs_world_open_with(&options);
    VsMesher *mesher = world ? vs_mesher_new(world, NULL) : NULL;
    const VsInstances *found = mesher ? vs_world_locate(world, "village", NULL, origin, 0) : NULL;
    const VsInstance *village = found && found->count ? found->items[0] : NULL;
    const VsMeshes *meshes = village ? vs_mesh_box(mesher, world, village->min, village->size, 0) : NULL;

    if (!meshes) {
        fprintf(stderr, "%s\n", vs_last_status() == VS_OK ? "there is no village near" : vs_last_error());
    } else if (write_obj(meshes->solid, "village.obj") != 0) {
        perror("village.obj");
    } else {
        printf("village.obj: %zu triangles, of %zu pieces at %d,%d\n", meshes->solid->index_count / 3,
               village->piece_count, village->anchor.x, village->anchor.z);
        status = 0;
    }

    vs_instances_free(found);
    vs_mesher_free(mesher);
    vs_world_free(world);
    return status;
}

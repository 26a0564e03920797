// A game that has its own land and its own chunks gets trees in them.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

#include <voxstamp.h>

namespace {

constexpr uint32_t TURF = 1;
constexpr uint32_t SIDE = 32;

constexpr const char *WORLD = R"(
version = 3
seed = 7
structures.oak = { generator = "broadleaf" }

[[layers]]
name = "woods"
kind = "grid"
cell = 10
entries = [{ structure = "oak" }]
)";

// The game's land: long ridges. It depends on nothing but the position.
int32_t height(int32_t x, int32_t z) noexcept {
    return std::abs((x & 127) - 64) / 8 + std::abs((z & 63) - 32) / 8;
}

// An exception must not leave a callback. Catch it there, and return another number than VS_OK.
int32_t columns(void * /*user*/, const VsColumnPos *places, VsColumn *tops, size_t count) noexcept {
    for (size_t i = 0; i < count; i++) {
        tops[i].top = height(places[i].x, places[i].z);
    }
    return VS_OK;
}

int32_t fill(void * /*user*/, const VsSamples *samples, uint32_t *words, size_t /*count*/) noexcept {
    const auto along = [&](int32_t first, uint32_t i) { return first + static_cast<int32_t>(i * samples->step); };
    for (uint32_t x = 0; x < samples->shape[0]; x++) {
        for (uint32_t y = 0; y < samples->shape[1]; y++) {
            for (uint32_t z = 0; z < samples->shape[2]; z++) {
                const int32_t top = height(along(samples->first.x, x), along(samples->first.z, z));
                *words++ = along(samples->first.y, y) <= top ? vs_word_dry(255, TURF) : VS_AIR;
            }
        }
    }
    return VS_OK;
}

void check(bool succeeded) {
    if (!succeeded) {
        throw std::runtime_error(vs_last_error());
    }
}

using World = std::unique_ptr<VsWorld, decltype(&vs_world_free)>;

World open_world() {
    const VsTerrainMaterial turf{"turf", TURF, 0x5A9A3C};
    VsTerrain terrain{};
    terrain.struct_size = sizeof terrain;
    terrain.columns = columns;
    terrain.fill = fill;
    terrain.materials = &turf;
    terrain.material_count = 1;

    VsWorldOptions options{};
    options.struct_size = sizeof options;
    options.text = WORLD;
    options.terrain = &terrain;
    World world(vs_world_open_with(&options), vs_world_free);
    check(world != nullptr);
    return world;
}

} // namespace

int main() try {
    const World world = open_world();
    uint32_t leaves = 0;
    check(vs_world_material_id(world.get(), "leaves", &leaves) == VS_OK);

    // The game makes a chunk as it always has, and voxstamp adds what reaches into it.
    const std::array<int32_t, 3> min{0, 0, 0};
    const std::array<uint32_t, 3> size{SIDE, SIDE, SIDE};
    std::vector<uint32_t> chunk(size_t{SIDE} * SIDE * SIDE);
    VsSamples samples{};
    check(vs_box_samples(min.data(), size.data(), 0, &samples) == VS_OK);
    fill(nullptr, &samples, chunk.data(), chunk.size());
    check(vs_world_place(world.get(), min.data(), size.data(), 0, chunk.data(), chunk.size()) == VS_OK);

    const auto is_leaf = [&](uint32_t word) { return vs_word_material(word) == leaves; };
    const auto count = std::count_if(chunk.begin(), chunk.end(), is_leaf);
    std::cout << "The chunk has " << count << " voxels of leaves\n";
    return count > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
}

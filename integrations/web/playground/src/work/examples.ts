import showcase from "../../../../../voxstamp/src/file/showcase.toml?raw";
import dungeon from "../../examples/dungeon.toml?raw";
import island from "../../examples/island.toml?raw";
import roads from "../../examples/roads.toml?raw";
import village from "../../examples/village.toml?raw";
import type { Arrival } from "../session.ts";

export interface Example {
  name: string;
  about: string;
  text: string;
  /** Where it starts. */
  arrival: Arrival;
}

export const SHOWCASE: Example = {
  name: "Showcase",
  about: "A little of everything, as the library has it built in",
  text: showcase,
  arrival: { sight: "village", near: [0, 0] },
};

export const EXAMPLES: Example[] = [
  SHOWCASE,
  {
    name: "Village",
    about: "The shortest start: streets and houses among trees",
    text: village,
    arrival: { sight: "village", near: [0, 0] },
  },
  {
    name: "Dungeon",
    about: "Buried rooms with loops, locks and keys, cut open",
    text: dungeon,
    arrival: { sight: "dungeon", near: [0, 0] },
  },
  {
    name: "Island",
    about: "Land of your own, from formulas and biomes",
    text: island,
    arrival: { eye: [130, 115, 255], yaw: 0.47, pitch: -0.38, cut: null },
  },
  {
    name: "Roads",
    about: "Villages joined by roads, bridges and tunnels",
    text: roads,
    arrival: { sight: "roads", near: [0, 0] },
  },
];

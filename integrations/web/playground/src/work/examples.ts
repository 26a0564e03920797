import showcase from "../../../../../voxstamp/src/file/showcase.toml?raw";
import dungeon from "../../examples/dungeon.toml?raw";
import island from "../../examples/island.toml?raw";
import roads from "../../examples/roads.toml?raw";
import village from "../../examples/village.toml?raw";

export interface Example {
  name: string;
  about: string;
  text: string;
  /** The structure at which it starts. */
  sight: string;
}

export const SHOWCASE: Example = {
  name: "Showcase",
  about: "A little of everything, as the library has it built in",
  text: showcase,
  sight: "village",
};

export const EXAMPLES: Example[] = [
  SHOWCASE,
  { name: "Village", about: "The shortest start: streets and houses among trees", text: village, sight: "village" },
  { name: "Dungeon", about: "Buried rooms with loops, locks and keys, cut open", text: dungeon, sight: "dungeon" },
  { name: "Island", about: "Land of your own, from formulas and biomes", text: island, sight: "lighthouse" },
  { name: "Roads", about: "Villages joined by roads, bridges and tunnels", text: roads, sight: "roads" },
];

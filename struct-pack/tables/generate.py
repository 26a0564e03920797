"""Writes blocks.txt and tags.txt beside this file.

    python3 struct-pack/tables/generate.py BLOCKS_JSON AZALEA_REGISTRY

BLOCKS_JSON is `minecraft-data/data/pc/1.21.4/blocks.json` of the npm package minecraft-data 3.83.1.
AZALEA_REGISTRY is the folder of the crate azalea-registry 0.11.0.
"""

import json
import re
import sys
from pathlib import Path

blocks_json, azalea = map(Path, sys.argv[1:])


def write(name, header, rows):
    lines = [f"# Written by generate.py. {header}", *(" ".join(row) for row in sorted(rows))]
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n")


def defaults(block):
    """A state's number counts through the properties, the last one fastest."""
    number, found = block["defaultState"] - block["minStateId"], []
    for state in reversed(block["states"]):
        number, index = divmod(number, state["num_values"])
        found.append(f"{state['name']}={state.get('values', ['true', 'false'])[index]}")
    return sorted(found)


write(
    "blocks.txt",
    "Each block of Minecraft 1.21.4 with its default properties, from PrismarineJS/minecraft-data (MIT).",
    [[block["name"], *defaults(block)] for block in json.loads(blocks_json.read_text())],
)

variants = (azalea / "src/lib.rs").read_text().split("enum Block {")[1].split("}")[0]
names = dict(re.findall(r'(\w+) => "minecraft:(\w+)"', variants))
tags = [text.split(":", 1) for text in (azalea / "src/tags/blocks.rs").read_text().split("pub static ")[1:]]
write(
    "tags.txt",
    "Each block tag of Minecraft 1.21.4, with `_` for `/`, from azalea-rs/azalea (MIT).",
    [[tag.lower(), *sorted(names[block] for block in re.findall(r"Block::(\w+)", rest))] for tag, rest in tags],
)

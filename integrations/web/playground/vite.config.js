import { defineConfig } from "vite";
import { SITE } from "../scripts/paths.js";

export default defineConfig({
  // The site works from any folder of any server.
  base: "./",
  worker: { format: "es" },
  build: {
    outDir: SITE,
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
    // The first picture needs all of three.js and the editor, so smaller parts would gain nothing.
    chunkSizeWarningLimit: 2500,
  },
});

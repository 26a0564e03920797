/** The WebAssembly module, gzipped and in base 64. `scripts/build.js` writes it. */
export const packed: string;

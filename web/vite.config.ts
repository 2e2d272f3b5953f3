import { defineConfig } from "vite";

export default defineConfig({
  logLevel: "warn",
  build: {
    outDir: "../src/fmeakit/server/bundle",
    emptyOutDir: true,
    license: { fileName: "assets/licenses.txt" },
    modulePreload: { polyfill: false },
  },
});

// Vite 6 is the last that runs on the Node.js 18 of Debian 12 and Ubuntu 24.04.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { licences } from "./build/licences";
import { offline } from "./build/offline";

/** Where `teeter drive` listens unless told otherwise. */
const BRIDGE = "http://127.0.0.1:8337";

export default defineConfig({
  // One flat folder with relative addresses works under any path of any host.
  base: "./",
  build: { assetsDir: "", assetsInlineLimit: 0, target: "es2022", modulePreload: false },
  // The reports draw the robot with the same code.
  resolve: {
    alias: { "#scene": fileURLToPath(new URL("../crates/report/assets/scene.js", import.meta.url)) },
  },
  plugins: [licences(), offline()],
  server: {
    fs: { allow: [".."] },
    proxy: { "/ws": { target: BRIDGE, ws: true, changeOrigin: true, rewriteWsOrigin: true } },
  },
});

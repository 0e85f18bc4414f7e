import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

/** Writes the service worker, headed by the list of the built files and a hash of their content. */
export function offline(): Plugin {
  return {
    name: "offline",
    writeBundle({ dir = "dist" }): void {
      const files = readdirSync(dir).sort();
      const hash = createHash("sha256");
      for (const file of files) hash.update(readFileSync(join(dir, file)));
      const build = { version: hash.digest("hex").slice(0, 12), files };
      const worker = readFileSync("build/worker.js", "utf8");
      writeFileSync(join(dir, "worker.js"), `const BUILD = ${JSON.stringify(build)};\n${worker}`);
    },
  };
}

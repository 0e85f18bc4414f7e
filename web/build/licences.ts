import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

/** The folder of the package that a file belongs to, and that package's name. */
const PACKAGE = /^[^\0]*node_modules\/((?:@[^/]+\/)?[^/]+)/;

/** Writes `licences.txt`: the notices of the libraries and the font that end up in the app. */
export function licences(): Plugin {
  return {
    name: "licences",
    generateBundle(_options, bundle): void {
      const sources = Object.values(bundle).flatMap((file) =>
        file.type === "chunk" ? file.moduleIds : file.originalFileNames,
      );
      const folders = new Map(
        sources.map((path) => PACKAGE.exec(path)).flatMap((found) => (found ? [[found[1], found[0]]] : [])),
      );
      const notices = [...folders].sort().map(([name = "", folder]) => {
        const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
        if (!file) throw new Error(`${name} has no licence file`);
        return `== ${name} ==\n\n${readFileSync(join(folder, file), "utf8")}`;
      });
      const own = "teeter's app is under the MIT licence or Apache-2.0, as you choose. It contains:\n";
      this.emitFile({
        type: "asset",
        fileName: "licences.txt",
        source: [
          own,
          ...notices,
          "In its WebAssembly, beside Rust's standard library and the firmware's avr-libc:\n",
          readFileSync("engine/crates.txt", "utf8"),
        ].join("\n"),
      });
    },
  };
}

import { resolve } from "node:path";
import { rolldown } from "rolldown";

/** The exports of some TypeScript files, for a script that writes code from them. */
export async function importSource(...paths) {
  const code = paths.map((path, i) => `export * as file${i} from ${JSON.stringify(resolve(path))};`).join("\n"),
    entry = {
      name: "entry",
      resolveId: (id) => (id === "entry" ? id : null),
      load: (id) => (id === "entry" ? code : null),
    };
  const { output } = await (await rolldown({ input: "entry", plugins: [entry] })).generate({ format: "esm" }),
    files = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
  return paths.map((_, i) => files[`file${i}`]);
}

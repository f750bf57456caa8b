import { pathToFileURL } from "node:url";

/** A path, from the working directory, as a URL. A file URL stays as it is. */
export function toFileUrl(module: string): string {
  return module.startsWith("file:") ? module : pathToFileURL(module).href;
}

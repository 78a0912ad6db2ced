import { basename, dirname, resolve } from "node:path";
import { isObject, type JsonObject } from "../../model/value.js";

/** `data.conftest`, whose `file` tells a policy which file it is checking. */
export function fileData(file: string, data: JsonObject, cwd: string | undefined): JsonObject {
  const path = resolve(cwd ?? "", file);
  const given = isObject(data.conftest) ? data.conftest : {};
  return { conftest: { ...given, file: { name: basename(path), dir: dirname(path) } } };
}

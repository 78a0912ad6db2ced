import { existsSync, statSync } from "node:fs";
import { dirname, posix, relative, resolve } from "node:path";
import { InputError } from "../model/errors.js";
import { decodeText } from "./decode.js";
import { borrowBytes } from "./file-system.js";
import { MAX_SLOW_PARSER_LENGTH, OUT_OF_PROJECT, tooLargeFor } from "./limits.js";
import { isInside, projectAround } from "./project.js";
import type { Source, Surroundings } from "./source.js";
import { realPathOf, walkFolder, withSlashes } from "./walk.js";

/** What toolchain/go/formats asks while it parses. */
export interface Question {
  ask: "import" | "protos";
  /** The imported file that holds the import, or empty for the file being parsed. */
  from: string;
  path: string;
  workingFolderFirst: boolean;
}

type Imported = { path: string; text: string; bytes: string } | { failure: string };

/** Answers a parser's questions about other files. `onImport` is told the size of each file that is imported. */
export function fileServer(
  source: Source,
  surroundings: Surroundings,
  onImport: (bytes: number) => void,
): (question: Question) => unknown {
  const cwd = resolve(surroundings.cwd ?? "");
  const folder = surroundings.folder === undefined ? undefined : resolve(cwd, surroundings.folder);
  let total = 0;

  function importFile({ from, path, workingFolderFirst }: Question): Imported {
    if (folder === undefined)
      throw source.error(`text that is not a file has no project, so ${path} ${OUT_OF_PROJECT}`);
    const places = [...(workingFolderFirst ? [cwd] : []), from ? dirname(resolve(cwd, from)) : folder, folder];
    const found = places.map((place) => resolve(place, path)).find((each) => existsSync(each));
    const real = realPathOf(found ?? "");
    if (found === undefined || real === undefined || !statSync(real).isFile())
      return { failure: `there is no file ${path} to import` };
    const root = projectAround(folder, cwd);
    // A checkout's .git folder may hold the token that it was made with.
    if (!isInside(realPathOf(root) ?? root, real) || /[/\\]\.git[/\\]/i.test(real))
      throw source.error(`the import of ${path} ${OUT_OF_PROJECT}`);
    const bytes = borrowBytes(real, path);
    total += bytes.length;
    if (total > MAX_SLOW_PARSER_LENGTH) throw source.error(tooLargeFor("a file's imports"));
    onImport(bytes.length);
    return { path: withSlashes(relative(cwd, found)), text: decodeText(bytes), bytes: bytes.toString("base64") };
  }

  return (question) => (question.ask === "import" ? importFile(question) : protoFiles(surroundings));
}

function protoFiles({ protoFileDirs = [], cwd }: Surroundings): { path: string; name: string; text: string }[] {
  return protoFileDirs.flatMap((folder) => {
    const { files, errors } = walkFolder(folder, { cwd });
    if (errors[0]) throw new InputError(`--proto-file-dirs: ${errors[0].reason}`, errors[0]);
    return files
      .filter(({ path }) => path.endsWith(".proto"))
      .map(({ path, realPath }) => ({
        path,
        name: posix.relative(withSlashes(folder), path),
        text: decodeText(borrowBytes(realPath, path)),
      }));
  });
}

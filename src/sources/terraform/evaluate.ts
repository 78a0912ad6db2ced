import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { decodeText } from "../../input/decode.js";
import { borrowBytes } from "../../input/file-system.js";
import { parseJson } from "../../input/json/parse.js";
import { Source } from "../../input/source.js";
import { walkFolder, withSlashes } from "../../input/walk.js";
import { InputError } from "../../model/errors.js";
import { type JsonObject, valueAt } from "../../model/value.js";
import { sha256 } from "../../sha256.js";
import { GoProgram, type Problem } from "../../toolchain/go-program.js";
import { RENDER_LIMITS, TOO_SLOW } from "../rendering.js";
import { isFile, type Repository } from "../repository.js";
import { isEncrypted } from "./encrypted.js";
import { moduleFiles } from "./module-folder.js";

export interface Evaluation {
  /** The parts of a plan that the source tells. */
  plan: JsonObject;
  /** The absolute folders of the modules that were read. */
  folders: string[];
  /** The modules and expressions whose content is missing from the plan. */
  gaps: Problem[];
}

export interface Variables {
  /** These paths are absolute, and a later file wins. */
  files: readonly string[];
  /** Another file cannot be read, and it may replace any default. */
  areIncomplete: boolean;
}

/** What toolchain/go/terraform/host.go asks. */
interface Question {
  ask: "module" | "text" | "digest" | "bytes" | "exists" | "tree";
  path: string;
}

const LIMITS = {
  moduleDepth: RENDER_LIMITS.depth,
  moduleCalls: 5000,
  instances: 50_000,
  values: 1_000_000,
  bytes: RENDER_LIMITS.bytes,
};
const MOST_MEMORY_GIGABYTES = 1;

let program: GoProgram | undefined;

/** Evaluates the root module in an absolute folder. */
export function evaluateModule(folder: string, variables: Variables, repository: Repository): Evaluation {
  const file = repository.shown(folder);
  const deadline = performance.now() + RENDER_LIMITS.seconds * 1000;
  const tooMuchMemory = new InputError(
    `evaluating it needs more than the limit of ${MOST_MEMORY_GIGABYTES} GB of memory`,
    { file },
  );
  const interrupt = (memoryBytes: number): void => {
    if (performance.now() > deadline) throw new InputError(TOO_SLOW, { file });
    if (memoryBytes > MOST_MEMORY_GIGABYTES * 2 ** 30) throw tooMuchMemory;
  };
  const request = {
    folder: file,
    absoluteFolder: withSlashes(folder),
    variableFiles: variables.files.map((path) => repository.shown(path)),
    unsureDefaults: variables.areIncomplete,
    installed: installedModules(folder, repository),
    limits: LIMITS,
  };
  program ??= new GoProgram("terraform");
  try {
    const serve = (question: Question): object => answer(question, repository);
    const reply = program.call<{ plan: string; folders: string[]; gaps: Problem[] | null }>("evaluate", request, {
      serve,
      interrupt,
    });
    if (reply.problems) throw errorOf(reply.problems[0], file, repository);
    const { plan, folders, gaps } = reply.result;
    return {
      plan: parseJson(new Source(file, plan)).value as JsonObject,
      folders: folders.map((path) => repository.absolute(path)),
      gaps: gaps ?? [],
    };
  } catch (error) {
    throw /out of memory/.test((error as Error).message) ? tooMuchMemory : error;
  }
}

function errorOf(problem: Problem, folder: string, repository: Repository): InputError {
  if (problem.file && isEncrypted(repository.absolute(problem.file), repository))
    return new InputError("the file is encrypted; decrypt it, or ignore its module", { file: problem.file });
  return new InputError(problem.message, { file: folder, ...problem });
}

function installedModules(folder: string, repository: Repository): Record<string, object> {
  const manifest = repository.parsed(join(folder, ".terraform", "modules", "modules.json"), "json");
  const modules = valueAt(manifest?.value, ["Modules"]);
  return Object.fromEntries(
    (Array.isArray(modules) ? modules : []).map((module) => {
      const [key, source, path] = ["Key", "Source", "Dir"].map((name) => String(valueAt(module, [name])));
      return [key, { source, folder: path?.replaceAll("\\", "/") }];
    }),
  );
}

function answer({ ask, path }: Question, repository: Repository): object {
  const absolute = repository.absolute(path);
  if (!repository.holds(absolute)) return { outside: true, failure: "it is outside the repository" };
  if (ask === "tree") {
    const { files, links } = walkFolder(absolute);
    const paths = new Set([...files, ...links.filter(({ target }) => isFile(target))].map((file) => file.path));
    const outside = links.some(({ target }) => !repository.holds(target));
    return { outside, names: [...paths].map((each) => withSlashes(relative(absolute, each))) };
  }
  if (ask === "module") {
    const names = moduleFiles(absolute);
    if (names.length > 0) return { names };
    return { failure: existsSync(absolute) ? "its folder has no .tf files" : "its folder does not exist" };
  }
  // Reading a pipe or a device might never end.
  if (!isFile(absolute)) return { failure: "there is no such file" };
  if (ask === "exists") return {};
  try {
    const bytes = borrowBytes(absolute, path);
    if (ask === "bytes") return { bytes: bytes.toString("base64") };
    const text = decodeText(bytes);
    return { text: ask === "digest" ? sha256(text) : text };
  } catch (error) {
    if (error instanceof InputError) return { failure: error.reason };
    throw error;
  }
}

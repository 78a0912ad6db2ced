import type { PartWithKinds } from "../domains/kubernetes/rule-kinds.js";
import { type Place, withPlace } from "../model/errors.js";
import { startsWith } from "../model/path.js";
import type { JsonObject } from "../model/value.js";
import type { Extract } from "../toolchain/portable.js";
import { LIBRARY_PACKAGE } from "./rego-text.js";

export type Obstacle = Place & { message: string };

const NO_FILES = "which only conftest and policycheck have";
const MISSING_BUILTINS = new Map([
  ["parse_config", `${NO_FILES}; yaml.unmarshal and json.unmarshal work everywhere`],
  ["parse_config_file", `${NO_FILES}; load the file with -d`],
  ["parse_combined_config_files", `${NO_FILES}; load the files with -d`],
  ["http.send", "which Gatekeeper is installed without"],
  ["opa.runtime", "which is empty in Gatekeeper; load the values with -d"],
  ["rego.metadata.chain", "which would see only a part of the METADATA; rego.metadata.rule works"],
]);

const REQUEST_ADVICE = "input is the object, and the request is data.policycheck.request";
/** The top-level keys of inputs that are not Kubernetes objects. */
const FOREIGN_KEYS = new Map([
  ...["parameters", "request", "review"].map((key) => [key, REQUEST_ADVICE] as const),
  ...["configuration", "module", "planned_values", "prior_state", "resource", "resource_changes"].map(
    (key) => [key, "choose the packages for Kubernetes with -n"] as const,
  ),
]);

const LIBRARY_OBJECTS = ["policycheck", "kubernetes", "objects"];
const LIBRARY_MODULE = new RegExp(`^package ${LIBRARY_PACKAGE.join("\\.")}\\.\\w+\\.policycheck\\b`, "m");
/** Matches a loop over `input`, or the key under which `--combine` puts each document. */
const LIST_OF_FILES = /^[^#\n]*(\bin input\b(?![.[])|\binput\[(?!["`])|\.contents\b|"contents")/m;

/** Why a rule would not work in Gatekeeper as it does on files. Most of these would fail silently there. */
export function obstaclesOf(part: PartWithKinds, extracts: readonly Extract[], data: JsonObject): Obstacle[] {
  const { rule } = part;
  const calls = extracts.flatMap(({ calls }) => calls).filter(({ name }) => MISSING_BUILTINS.has(name));
  const found = [
    ...calls.map(({ name, ...place }) => ({ ...place, message: `it calls ${name}, ${MISSING_BUILTINS.get(name)}` })),
    ...extracts.flatMap((extract) => dataObstacles(extract, data)),
    ...[whyNotForObjects(part, extracts)].flatMap((message) => (message ? [{ ...rule, message }] : [])),
  ];
  return found.map(({ file, line, message }) => {
    const reason = `${rule.id} cannot be exported: ${message}`;
    // A place in a built-in library is none that the user can change.
    if (!file?.startsWith("builtin:")) return { file, line, message: reason };
    return { file: rule.file, line: rule.line, message: `${reason} (${withPlace("the call", { file, line })})` };
  });
}

function dataObstacles({ reads, replaced }: Extract, data: JsonObject): Obstacle[] {
  return reads.flatMap(({ path, isInPackage, file, line }) => {
    const [root] = path;
    if (root === undefined || replaced.some((given) => startsWith(path, given))) return [];
    if (root === "conftest" && (path[1] ?? "file") === "file")
      return { file, line, message: "it reads data.conftest.file, and an object in a cluster has no file" };
    if (root === "policycheck" || isInPackage || Object.hasOwn(data, root)) return [];
    const fix = `load it with -d, as {} if it may be empty`;
    return { file, line, message: `it reads data.${root}, which nothing sets; ${fix}` };
  });
}

function whyNotForObjects(part: PartWithKinds, extracts: readonly Extract[]): string | undefined {
  const oneAtATime = "and Gatekeeper reviews one object at a time";
  if (part.counts === "as written") return `it counts resources, ${oneAtATime}; move the count to a check of its own`;
  if (part.needsCombine ?? readsCombinedInput(part, extracts)) return `it needs --combine, ${oneAtATime}`;
  if (part.kinds?.every(({ kind }) => kind === "AdmissionReview"))
    return `it reads an AdmissionReview; ${REQUEST_ADVICE}`;
  const { keys = [], open = true } = part.inputReads ?? {};
  const [first, ...others] = keys.filter((key) => key !== "kind" && key !== "apiVersion");
  if (open || first === undefined || ![first, ...others].every((key) => FOREIGN_KEYS.has(key))) return undefined;
  return `it reads input.${first}, which a Kubernetes object does not have; ${FOREIGN_KEYS.get(first)}`;
}

/** The built-in libraries read either form of input, so only the user's own modules tell. */
function readsCombinedInput({ inputReads, hasNoKindInCommon }: PartWithKinds, extracts: readonly Extract[]): boolean {
  const readsObjects = extracts.some(({ rules }) => rules.some((path) => startsWith(path, LIBRARY_OBJECTS)));
  if (hasNoKindInCommon && readsObjects) return true;
  const own = extracts.flatMap(({ modules }) => modules).filter((text) => !LIBRARY_MODULE.test(text));
  return inputReads?.open === true && inputReads.keys.length === 0 && own.some((text) => LIST_OF_FILES.test(text));
}

import { formatOfPath, isAboutDockerfiles } from "../../input/formats.js";
import { type JsonObject, type Path, valueAt } from "../../model/value.js";
import type { Domain, Infrastructure, Owner, PlacedClue } from "../domain.js";
import { dockerfileComments } from "./comments.js";
import { dockerfileSecrets } from "./secrets.js";

const DOCKERFILES: Infrastructure = { noun: "Dockerfiles" };

export const dockerfile: Domain = {
  name: "dockerfile",
  recognises: ({ format }) => format === "dockerfile",
  identify: ({ value }) => (typeof valueAt(value, [0, "Cmd"]) === "string" ? DOCKERFILES : undefined),
  identifyFile: (path) => (formatOfPath(path) === "dockerfile" && !isAboutDockerfiles(path) ? DOCKERFILES : undefined),
  formats: ["dockerfile"],
  signs: /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:FROM|ARG)[ \t]/,
  resourceAt: ({ value }, [index]) => (Array.isArray(value) ? buildStage(value as JsonObject[], index) : undefined),
  ordered: true,
  offendingValue: offendingInstruction,
  comments: (file) => (file.documents[0]?.format === "dockerfile" ? dockerfileComments(file) : []),
  secrets: dockerfileSecrets,
};

function buildStage(instructions: JsonObject[], index: Path[number] | undefined): Owner | undefined {
  const stage = (typeof index === "number" ? instructions[index] : instructions.at(-1))?.Stage;
  const from = instructions.findIndex(({ Cmd, Stage }) => Cmd === "from" && Stage === stage);
  if (from < 0) return undefined;
  const alias = valueAt(instructions, [from, "Value", 2]);
  return { name: `stage ${typeof alias === "string" ? alias : stage}`, root: [from] };
}

/** Every part of an instruction is on or near its first line, so what matters is which instruction. */
function offendingInstruction(candidates: readonly PlacedClue[]): PlacedClue | undefined {
  // A search through the instructions for one that is missing says nothing of those that it passed.
  const inInstruction = candidates.filter(
    ({ path, use, followed }) => path.length > 0 && !(followed && use !== "tested"),
  );
  const tested = inInstruction.filter(({ use }) => use === "tested");
  const isOperand = ({ path }: PlacedClue): boolean => path.length > 1 && !/^(Cmd|Stage|SubCmd)$/.test(String(path[1]));
  const subject =
    inInstruction.find((candidate) => candidate.use === "carried" && isOperand(candidate)) ??
    tested.findLast(isOperand) ??
    tested.at(-1) ??
    inInstruction[0];
  if (subject === undefined) return undefined;
  const sameInstruction = ({ document, path }: PlacedClue): boolean =>
    document === subject.document && path[0] === subject.path[0];
  return (
    tested.findLast((candidate) => sameInstruction(candidate) && isOperand(candidate)) ?? {
      ...subject,
      path: subject.path.slice(0, 1),
    }
  );
}

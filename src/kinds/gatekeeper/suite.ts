import { dirname, join } from "node:path";
import { textAt } from "../../domains/kubernetes/objects.js";
import { withSlashes } from "../../input/walk.js";
import { PolicyError } from "../../model/errors.js";
import { type PolicyFile, readFiles } from "../../policy/files.js";
import { type Assertion, readAssertion } from "./assertion.js";
import { type Definition, definitionsIn, objectFields } from "./definitions.js";
import type { Field } from "./field.js";

export interface SuiteTest {
  field: Field;
  name: string;
  skip: boolean;
  /** The test passes only if the constraint is refused as invalid. */
  invalid: boolean;
  cases: SuiteCase[];
}

export interface SuiteCase {
  field: Field;
  name: string;
  skip: boolean;
  assertions: Assertion[];
}

const DECLARES_SUITE = /^(?![ \t]*#).*?apiVersion["']?\s*:\s*["']?test\.gatekeeper\.sh\//m;

/** The tests of the Suites in a file, which is parsed only if it has one. */
export function testsIn(file: PolicyFile): SuiteTest[] {
  if (!file.text.includes("test.gatekeeper.sh") || !DECLARES_SUITE.test(file.text)) return [];
  return objectFields(file)
    .filter(({ value }) => textAt(value, "apiVersion").startsWith("test.gatekeeper.sh/"))
    .flatMap((suite) => {
      suite.allowOnly(["apiVersion", "kind", "metadata", "tests", "skip"]);
      suite.at("kind").oneOf(["Suite"]);
      const tests = suite.at("tests").items();
      return tests.map((test, i) => readTest(test, i, suite.at("skip").flag() ?? false));
    });
}

function readTest(field: Field, index: number, skipsAll: boolean): SuiteTest {
  field.allowOnly(["name", "template", "constraint", "expansion", "cases", "invalid", "skip"]);
  const skip = skipsAll || (field.at("skip").flag() ?? false);
  const cases = field.at("cases").items();
  return {
    field,
    name: nameOf(field, index),
    skip,
    invalid: field.at("invalid").flag() ?? false,
    cases: cases.map((each, i) => ({
      field: each.allowOnly(["name", "object", "inventory", "assertions", "skip"]),
      name: nameOf(each, i),
      skip: skip || (each.at("skip").flag() ?? false),
      assertions: each.at("assertions").items().map(readAssertion),
    })),
  };
}

function nameOf(field: Field, index: number): string {
  return String(field.at("name").value ?? `#${index + 1}`);
}

/** A path in a Suite is relative to the Suite. */
export function pathIn(reference: Field): string {
  return withSlashes(join(dirname(reference.document.file), reference.requiredText()));
}

export function fileIn(reference: Field, cwd: string | undefined): PolicyFile {
  const path = pathIn(reference);
  try {
    const [file] = readFiles(path, /^$/, cwd);
    if (file) return file;
  } catch (error) {
    if (!(error instanceof PolicyError)) throw error;
    reference.fail(error.message);
  }
  return reference.fail(`${path} is a folder, not a file`);
}

export function onlyDefinition(
  reference: Field,
  wanted: "templates" | "constraints",
  cwd: string | undefined,
): Definition {
  const [definition, another] = definitionsIn(fileIn(reference, cwd)).filter(({ group }) => group === wanted);
  const noun = wanted === "templates" ? "ConstraintTemplate" : "constraint";
  return definition && !another ? definition : reference.fail(`${pathIn(reference)} must hold exactly one ${noun}`);
}

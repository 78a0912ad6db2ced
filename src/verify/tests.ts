import type { Notice } from "../model/notice.js";
import type { Rule } from "../model/rule.js";
import { buildProgram, type Program, type ProgramOptions } from "../policy/program.js";
import type { Problem } from "../toolchain/go-program.js";
import { askOpa } from "../toolchain/opa.js";
import type { Definition, ModuleOutline, RegoSource } from "../toolchain/protocol.js";

export interface Test {
  /** Within its package, as `opa test` names it: the second `test_a` is `test_a#01`. */
  name: string;
  /** The query that runs it, which is also its entrypoint. */
  ref: string;
  /** The value of a `cases` test is an object with a member for each case that passes. */
  kind: "plain" | "cases" | "todo" | "function";
  rule: Rule & { file: string };
}

export interface TestCatalogue {
  tests: Test[];
  notices: Notice[];
}

interface Listed {
  tests: (Omit<Test, "rule"> & { source: number; definition: number })[];
  notices: Problem[];
}

/** Every test is compiled, so that choosing others needs no new compile. */
export function testProgram(sources: readonly RegoSource[], options: ProgramOptions): Program<TestCatalogue> {
  const choose = (modules: ModuleOutline[]) => {
    const listed = askOpa<Listed>("tests", { sources });
    const tests = listed.tests.map(({ source, definition, ...test }): Test => {
      const module = modules[source] as ModuleOutline;
      const { line } = module.definitions[definition] as Definition;
      const id = `${module.package}.${test.name}`;
      return { ...test, rule: { id, namespace: module.package, file: module.path, line } };
    });
    const runnable = tests.filter(({ kind }) => kind === "plain" || kind === "cases");
    const notices = listed.notices.map(({ message, file, line }) => ({ code: "weak-test", message, file, line }));
    return { tests: true, entrypoints: runnable.map(({ ref }) => ({ name: ref, ref })), catalogue: { tests, notices } };
  };
  return buildProgram(sources, { key: "verify", choose }, options);
}

/** As conftest and `opa test` print it. */
export function fullName({ rule }: Test): string {
  return `data.${rule.id}`;
}

import type { Host } from "../../engine/builtins/builtin.js";
import type { PolicycheckError } from "../../model/errors.js";
import type { ProgramOptions } from "../../policy/program.js";
import { attempt } from "./attempt.js";
import type { Field } from "./field.js";
import { Reviewer } from "./reviewer.js";
import { onlyDefinition, pathIn } from "./suite.js";
import { readTemplate, type Template } from "./template.js";

export interface Ready {
  template: Template;
  reviewer: Reviewer;
}

/** Compiles the templates that tests refer to as one program. The result throws for one that is broken. */
export function suiteTemplates(
  references: readonly Field[],
  host: Host,
  compile: ProgramOptions,
  cwd: string | undefined,
): (reference: Field) => Ready {
  const read = new Map<string, Template | PolicycheckError>();
  for (const reference of references) {
    const path = attempt(() => pathIn(reference));
    if (typeof path !== "string" || read.has(path)) continue;
    read.set(
      path,
      attempt(() => readTemplate(onlyDefinition(reference, "templates", cwd))),
    );
  }

  let reviewer: Reviewer | undefined;
  while (reviewer === undefined) {
    const sound = [...read].filter((entry): entry is [string, Template] => !(entry[1] instanceof Error));
    if (sound.length === 0) break;
    const outcome = attempt(
      () =>
        new Reviewer(
          sound.map(([, template]) => template),
          host,
          compile,
        ),
    );
    if (outcome instanceof Reviewer) reviewer = outcome;
    else {
      // The suites of the other templates still run.
      const blamed = sound.filter(
        ([path, { sources }]) => path === outcome.file || sources.some((source) => source.path === outcome.file),
      );
      for (const [path] of blamed.length > 0 ? blamed : sound) read.set(path, outcome);
    }
  }
  return (reference) => {
    const template = read.get(pathIn(reference)) as Template | PolicycheckError;
    if (template instanceof Error) throw template;
    return { template, reviewer: reviewer as Reviewer };
  };
}

import type { Document } from "../../model/document.js";
import type { Notice } from "../../model/notice.js";
import type { Diagnostics } from "../../model/report.js";
import type { Rule } from "../../model/rule.js";
import { isObject, valueAt } from "../../model/value.js";
import type { ProgramFacts } from "../../policy/program.js";
import type { Namespace } from "../../policy/reporting.js";
import type { Reads } from "../../toolchain/shape.js";

/** Catches rules that are written for `--combine` and run without it, where they find nothing to read and so pass. */
export class CombineOnlyRules {
  readonly #rules: Rule[];
  readonly #areAll: boolean;
  #sawSingle = false;
  #fitted = false;

  constructor(namespaces: readonly Namespace[], { reads, inputShape }: ProgramFacts<unknown>) {
    const parts = namespaces.flatMap(({ rules }) => rules.flatMap((rule) => rule.parts));
    // When the whole program reads nothing else of an input's members, a rule that goes through a helper is found too.
    const memberKeys = inputShape?.any?.any === undefined ? inputShape?.any?.keys : undefined;
    const readsOnlyEntries =
      memberKeys?.includes("contents") && memberKeys.every((key) => key === "contents" || key === "path");
    const found = parts.filter(({ entrypoint, mentionsContents }) => {
      const { open, keys } = reads[entrypoint] as Reads;
      return open && keys.length === 0 && (mentionsContents || readsOnlyEntries);
    });
    this.#rules = found.map(({ rule }) => rule);
    this.#areAll = found.length === parts.length;
  }

  note({ value, format }: Document, { errors }: Diagnostics): void {
    const [first] = this.#rules;
    if (first === undefined) return;
    const members = Array.isArray(value) ? value : isObject(value) ? Object.values(value) : [];
    if (format === "combined" || members.some((member) => valueAt(member, ["contents"]) !== undefined))
      this.#fitted = true;
    else if (this.#areAll) errors.push({ message: reasonFor(first), file: first.file, line: first.line });
    else this.#sawSingle = true;
  }

  finish(): Notice[] {
    const unused = this.#sawSingle && !this.#fitted ? this.#rules : [];
    [this.#sawSingle, this.#fitted] = [false, false];
    return unused.map((rule) => ({
      code: "needs-combine",
      message: reasonFor(rule),
      file: rule.file,
      line: rule.line,
      rule: rule.id,
    }));
  }
}

function reasonFor({ id }: Rule): string {
  return `${id} reads input[_].contents, so it checks nothing without --combine`;
}

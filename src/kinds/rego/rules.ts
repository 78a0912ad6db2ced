import { Explainer } from "../../check/explainer.js";
import type { NamespaceResult, RuleSet } from "../../check/rule-set.js";
import { Evaluator } from "../../engine/evaluator.js";
import type { Document } from "../../model/document.js";
import { joinProblems, PolicyError } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import type { Diagnostics } from "../../model/report.js";
import type { Rule } from "../../model/rule.js";
import { EMPTY_SET, type Json, type JsonObject, RegoSet } from "../../model/value.js";
import { Interpreter } from "../../policy/interpreter.js";
import { packNamespace } from "../../policy/packs.js";
import type { Program } from "../../policy/program.js";
import type { Namespace } from "../../policy/reporting.js";
import type { Reads } from "../../toolchain/shape.js";
import { InputFit, noteUnopened } from "../input-fit.js";
import type { RuleContext } from "../kind.js";
import { CombineOnlyRules } from "./combine-only.js";
import { fileData, requestData } from "./file-data.js";
import { IdleRules } from "./idle-rules.js";
import { type DefinitionValue, namespaceResultOf } from "./results.js";
import { withTraces } from "./traces.js";

/** `deny`, `violation`, `warn` and `exception` rules, run as conftest runs them. */
export function regoRules(
  program: Program<Namespace[]>,
  namespaces: readonly Namespace[],
  { data, host, cwd, compile, trace }: RuleContext,
): RuleSet {
  const [fault, ...more] = namespaces.flatMap(({ faults }) => faults);
  if (fault) throw new PolicyError(joinProblems(fault, more), fault);

  const { sources } = program;
  const partsOf = ({ rules }: Namespace) => rules.flatMap(({ parts }) => parts);
  const entrypointsOf = (namespace: Namespace): string[] =>
    namespace.rules.length === 0 ? [] : [namespace.exception, ...partsOf(namespace).map((part) => part.entrypoint)];
  const entrypoints = namespaces.flatMap(entrypointsOf);
  const owners = namespaces.flatMap((namespace, i) => entrypointsOf(namespace).map(() => i));
  const isException = entrypoints.map((entrypoint) => namespaces.some(({ exception }) => exception === entrypoint));
  const tests = namespaces.map(({ rules }) => rules.reduce((sum, { count }) => sum + count, 0));
  const fits = namespaces.map((namespace) => {
    const reads = entrypointsOf(namespace).map((entrypoint) => program.facts.reads[entrypoint] as Reads);
    return new InputFit(namespace.name, reads, namespace.name === packNamespace("terraform"), sources);
  });
  const { dataReads } = program.facts;
  const readsFileName = dataReads.open || dataReads.keys.includes("conftest");
  const explainer = new Explainer(program.probedModule, host, data);
  const interpreter = trace ? new Interpreter(sources(), compile, data, host) : undefined;
  const unreadable = new Set<string>();
  const onUnreadable = (reason: string): void => void unreadable.add(reason);
  const skipped: Notice[] = [];
  const onNotice = (notice: Notice): void => void skipped.push(notice);
  const idleRules = new IdleRules(namespaces);
  const combineOnly = new CombineOnlyRules(namespaces, program.facts);
  const asked = [...entrypoints, ...idleRules.entrypoints];
  let evaluator: Evaluator | undefined;
  let offline: Evaluator | undefined;

  function check(document: Document, diagnostics: Diagnostics): NamespaceResult[] {
    const { notices } = diagnostics;
    for (const fit of fits) fit.note(document);
    combineOnly.note(document, diagnostics);
    noteUnopened(fits, document, diagnostics);
    const input = document.value;
    const request = requestData(document, data);
    const overlay = readsFileName ? { ...fileData(document.file, data, cwd), ...request } : request;
    const prints = namespaces.map((): string[] => []);
    evaluator ??= program.evaluator({ ...(interpreter?.recorder.host ?? host), onUnreadable, onNotice }, data);
    const values = evaluator.evaluate(
      asked.map((entrypoint) => ({ entrypoint, input })),
      { data: overlay, onPrint: (line, call) => prints[owners[call] as number]?.push(line) },
    );
    const unmatched = idleRules.note(values.splice(entrypoints.length));
    for (const reason of unreadable)
      notices.push({
        code: "unparsed-in-policy",
        message: `a policy's call to parse a file or text was undefined: ${reason}`,
      });
    unreadable.clear();
    if (skipped.length > 0) notices.push(...skipped.splice(0));
    // Most documents pass, with no exception rule and every set empty.
    if (!interpreter && values.every((value, i) => value === (isException[i] ? undefined : EMPTY_SET))) {
      return namespaces.map(({ name }, i) => ({
        namespace: name,
        successes: tests[i] as number,
        violations: [],
        unmatched,
        prints: prints[i],
      }));
    }
    const failing = entrypoints.filter((_, i) => {
      const value = values[i];
      return (value instanceof RegoSet ? value.members : Array.isArray(value) ? value : []).length > 0;
    });
    const explain = explainer.explain(failing, input, overlay);

    let next = 0;
    const results = namespaces.map(({ name, rules }, i) => {
      const exception = rules.length > 0 ? values[next++] : undefined;
      const ruleValues = rules.map(({ name, count, parts }) => ({
        name,
        count,
        parts: parts.map(({ entrypoint, rule }) => ({
          rule,
          value: values[next++],
          derivations: explain.bind(null, entrypoint),
          rerun: (other: Document) => rerun(entrypoint, rule, other.value, overlay),
        })),
      }));
      return { ...namespaceResultOf(name, ruleValues, exception), prints: prints[i] };
    });
    return interpreter ? withTraces(results, namespaces, interpreter, { input, overlay }) : results;
  }

  function rerun(entrypoint: string, rule: Rule, input: Json, overlay: JsonObject | undefined): DefinitionValue {
    // A request that had effects must not be sent twice, least of all with an input that nobody wrote.
    offline ??= new Evaluator(program.module(), { ...host, allowNet: [] }, data);
    const [value] = offline.evaluate([{ entrypoint, input }], { data: overlay });
    return { rule, value, derivations: explainer.explain([entrypoint], input, overlay).bind(null, entrypoint) };
  }

  return {
    rules: namespaces.flatMap(partsOf).map(({ rule }) => rule),
    combines: true,
    ignoresInput: fits.every((fit) => fit.readsNothing),
    check,
    finish() {
      const misfits = fits.map((fit) => fit.finish());
      const misfitting = namespaces.filter((_, i) => misfits[i]).flatMap(partsOf);
      return {
        rules: [...idleRules.finish(), ...misfitting.map(({ rule }) => rule.id)],
        notices: [...misfits.filter((notice) => notice !== undefined), ...combineOnly.finish()],
      };
    },
  };
}

import type { RuleSet } from "../../check/rule-set.js";
import { compileModule } from "../../engine/instance.js";
import { StockEvaluator } from "../../engine/stock-evaluator.js";
import type { Document } from "../../model/document.js";
import { PolicycheckError, PolicyError } from "../../model/errors.js";
import { setOf } from "../../model/order.js";
import type { Rule } from "../../model/rule.js";
import { isObject, setMember, type Value, type ValueObject } from "../../model/value.js";
import type { StockBundle } from "../../policy/bundle.js";
import { isReportingName } from "../../policy/reporting.js";
import type { Provider, RuleContext } from "../kind.js";
import { fileData, requestData } from "./file-data.js";
import { namespaceResultOf } from "./results.js";

/** Rule values, by package and then by rule. */
type Packages = Map<string, ValueObject>;

type Subject = Pick<Document, "file" | "admission"> & { value?: Value };

/** A bundle from `opa build -t wasm`. It does not list its rules, so they are learnt from what its entrypoints return. */
export function stockRules({ path, wasm }: StockBundle, { data, host, cwd, compile }: RuleContext): Provider {
  if (compile.crossCheck) {
    throw new PolicyError("a bundle from opa build -t wasm cannot be cross-checked; give its Rego sources", {
      file: path,
    });
  }
  let evaluator: StockEvaluator;
  let offlineEvaluator: StockEvaluator | undefined;
  let entrypoints: string[];
  let known: Packages;
  const evaluate = (document: Subject, prints: string[] = [], offline = false): Packages => {
    const { value: input, file } = document;
    const calls = entrypoints.map((entrypoint) => ({ entrypoint, input }));
    const options = {
      data: { ...fileData(file, data, cwd), ...requestData(document, data) },
      onPrint: (line: string) => prints.push(line),
    };
    if (!offline || !host.allowNet?.length) return packagesOf(entrypoints, evaluator.evaluate(calls, options));
    offlineEvaluator ??= new StockEvaluator(compileModule(wasm), { ...host, allowNet: [] }, data);
    return packagesOf(entrypoints, offlineEvaluator.evaluate(calls, options));
  };
  try {
    evaluator = new StockEvaluator(compileModule(wasm), host, data);
    entrypoints = evaluator.entrypoints;
    known = evaluate({ file: path });
  } catch (error) {
    const reason = error instanceof PolicycheckError ? error.message : `its policy.wasm cannot be loaded (${error})`;
    throw new PolicyError(reason, { file: path });
  }
  const ruleNames = (values: ValueObject | undefined): string[] =>
    Object.keys(values ?? {})
      .filter(isReportingName)
      .sort();
  const ruleOf = (namespace: string, name: string): Rule => ({ id: `${namespace}.${name}`, namespace });

  /** A rule such as `deny := [...] if ...` is undefined without input, so its package may have looked empty at load time. */
  function refuseUnforeseen(packages: Packages, selected: ReadonlySet<string>): void {
    for (const [name, values] of packages) {
      const [rule] = ruleNames(values);
      if (rule === undefined || selected.has(name) || ruleNames(known.get(name)).length > 0) continue;
      const entrypoint = `${name.replaceAll(".", "/")}/${rule}`;
      throw new PolicyError(`${name}.${rule} shows only for some inputs; build with -e ${entrypoint}`, { file: path });
    }
  }

  function select(names: ReadonlySet<string>): RuleSet {
    const namespaces = [...known.keys()].filter((name) => names.has(name));
    return {
      rules: namespaces.flatMap((namespace) => ruleNames(known.get(namespace)).map((name) => ruleOf(namespace, name))),
      combines: true,
      check(document, _, offline) {
        const prints: string[] = [];
        const packages = evaluate(document, prints, offline);
        refuseUnforeseen(packages, names);
        return namespaces.map((namespace, i) => {
          const values = packages.get(namespace) ?? {};
          const ruleValues = ruleNames(values).map((name) => {
            const given = values[name];
            return {
              name,
              count: 1,
              parts: [{ rule: ruleOf(namespace, name), value: Array.isArray(given) ? setOf(given) : given }],
            };
          });
          return { ...namespaceResultOf(namespace, ruleValues, values.exception), prints: i === 0 ? prints : [] };
        });
      },
    };
  }

  const available = [...known].map(([name, values]) => ({
    name,
    hasRules: ruleNames(values).length > 0,
    besideMain: false,
  }));
  return { available, select };
}

function packagesOf(entrypoints: readonly string[], values: readonly (Value | undefined)[]): Packages {
  const packages: Packages = new Map();
  const addPackage = (name: string, value: Value | undefined, nested: boolean): void => {
    if (!isObject(value)) return;
    if (!nested || Object.keys(value).some(isReportingName)) packages.set(name, { ...packages.get(name), ...value });
    // A package's document holds its subpackages.
    for (const [key, member] of Object.entries(value)) {
      if (!isReportingName(key)) addPackage(`${name}.${key}`, member, true);
    }
  };
  for (const [i, entrypoint] of entrypoints.entries()) {
    const segments = entrypoint.split("/");
    const last = segments.at(-1) as string;
    if (segments.length === 1 || !(isReportingName(last) || last === "exception")) {
      addPackage(segments.join("."), values[i], false);
      continue;
    }
    const rule: ValueObject = {};
    setMember(rule, last, values[i] === undefined ? [] : values[i]);
    addPackage(segments.slice(0, -1).join("."), rule, false);
  }
  return packages;
}

import { Random } from "./random.js";
import { Rules } from "./rules.js";
import { type Definitions, referenceTo } from "./scope.js";
import { list, render, type Text, text } from "./text.js";
import { NAMES, objectOf, Values } from "./values.js";

/** A policy with its data and inputs. All that it defines lies under `data.<root>`, so many can be compiled as one. */
export interface Program {
  root: string;
  modules: string[];
  /** As JSON. */
  data: string;
  inputs: string[];
}

/** The rules of a program's `main` package whose values are compared. */
export const OBSERVERS = ["seen1", "seen2", "seen3", "deny"];

const SECTION = "\n---\n";
const LOGICAL_KEYWORDS = ["not", "and", "or"].map((keyword) => `import future.keywords.${keyword}\n`).join("");

/** The packages in the order that they are written, each after those beneath it. */
const PACKAGES = [["a", "b"], ["a"], ["b"], []];

/** The text of a program: its data, its inputs and its modules, as sections. Each rule takes one line. */
export function generate(seed: number): Text {
  const random = new Random(seed);
  const values = new Values(random);
  const root = `"p${seed}"`;
  const stored = (...keys: string[]) => ({ path: [root, '"stored"', ...keys], fixed: 2, replaceable: 2 + keys.length });
  const defined: Definitions = { targets: [stored(values.name(), values.name())], functions: [] };
  const rules = new Rules(random, values, defined);
  const module = (path: string[], write: () => Text[]): Text => {
    rules.hasLogicalKeywords = random.chance(25);
    const imports = rules.hasLogicalKeywords ? LOGICAL_KEYWORDS : "";
    return text`package ${referenceTo(path).slice("data.".length)}\n${imports}${list(write(), "\n")}`;
  };

  const packages = PACKAGES.filter(() => random.chance(55));
  const modules = packages.map((names) => {
    const path = [root, '"lib"', ...names.map((name) => `"${name}"`)];
    const isPackage = (name: string): boolean => packages.some((other) => `${other}`.startsWith(`${[...names, name]}`));
    const made = module(path, () => [
      ...["f", "g"].filter(() => random.chance(35)).flatMap((name) => rules.function([...path, `"${name}"`])),
      ...NAMES.filter((name) => !isPackage(name) && random.chance(35)).flatMap((name) =>
        rules.group([...path, `"${name}"`]),
      ),
    ]);
    allowLookupsInto(path, defined);
    return made;
  });
  defined.targets.push({ path: [root, '"lib"', values.name(), values.name()], fixed: 2, replaceable: 3 });
  allowLookupsInto([root, '"lib"'], defined);
  const main = module([root, '"main"'], () => [
    ...OBSERVERS.slice(0, -1).map((name) => rules.observer(name)),
    ...rules.members("deny"),
  ]);

  const data = objectOf({
    stored: values.object(() => (random.chance(70) ? values.object(() => values.json(1)) : values.json(2))),
    ...(random.chance(40) && { lib: values.object(() => values.json(2)) }),
  });
  const inputs = list([values.input(), values.input()], "\n");
  return text`p${String(seed)}${SECTION}${data}${SECTION}${inputs}${SECTION}${list([...modules, main], SECTION)}`;
}

/** Once a package is complete, any of its keys can be looked up without leading back to a later rule. */
function allowLookupsInto(path: string[], { targets }: Definitions): void {
  for (const target of targets) {
    if (path.every((key, i) => target.path[i] === key)) target.fixed = Math.min(target.fixed, path.length);
  }
}

export function readProgram(source: Text): Program {
  const [root = "", data = "", inputs = "", ...modules] = render(source).split(SECTION);
  return { root, data, inputs: inputs.split("\n").filter(Boolean), modules };
}

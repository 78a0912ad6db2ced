import { Bodies } from "./bodies.js";
import { referenceTo, Scope, selector } from "./scope.js";
import { list, orSimply, type Text, text } from "./text.js";

const DEPTH = 2;

/** Makes the rules that share one name, and adds what they define for later rules to use. */
export class Rules extends Bodies {
  /** `path` leads to the name, from `data`. */
  group(path: string[]): Text[] {
    return this.random.weighted(
      [4, () => this.#define(path, [], this.#singleValue(nameOf(path)))],
      [2, () => this.#define(path, [this.values.name()], this.members(nameOf(path)))],
      [2, () => this.#define(path, [this.values.name()], this.#entries(nameOf(path)))],
      [5, () => this.#referenceHeads(path)],
    );
  }

  function(path: string[]): Text[] {
    const arity = this.random.chance(70) ? 1 : 2;
    const rules = this.#singleValue(nameOf(path), arity);
    this.defined.functions.push({ name: referenceTo(path), arity });
    return rules;
  }

  members(head: string): Text[] {
    return this.random.several(1, 2, () => {
      const scope = new Scope();
      const body = this.body(scope, DEPTH);
      return text`${head} contains ${this.#member(scope)} if { ${body} }`;
    });
  }

  /** A rule that always has a value, which shows every solution of some bodies. */
  observer(name: string): Text {
    const { random } = this;
    const solutions = random.several(2, 3, () => {
      const scope = new Scope();
      const body = random.chance(50) ? this.body(scope, DEPTH, 2) : this.#probe(scope);
      return text`[[${list(scope.variables, ", ")}] | ${body}]`;
    });
    const modifiers = random.several(0, random.chance(40) ? 2 : 0, () => this.modifier(new Scope(), 1));
    return text`${name} := seen if { seen := [${list(solutions, ", ")}]${list(modifiers, "")} }`;
  }

  /** A body that tries one reference or call with many keys, so that most of them show something. */
  #probe(scope: Scope): Text {
    const loop = `some ${scope.bindNew()} in input.${this.random.pick(["every", "every", "a"])}`;
    const before = scope.inner();
    const key = (): Text => (this.random.chance(60) ? (before.variables[0] as string) : scope.bindNew());
    return this.random.weighted(
      [4, () => text`${loop}; ${scope.bindNew()} = ${this.reference(before, key)}`],
      [1, () => text`${loop}; not ${this.reference(before, () => this.key(before))}`],
      [2, () => text`${loop}; ${scope.bindNew()} := ${this.call(before, 0)}`],
      [1, () => text`${loop}; ${this.#literalInUse(scope, before)}`],
    );
  }

  /** Reads a literal whose keys may coincide, from within another literal and through a variable. */
  #literalInUse(scope: Scope, before: Scope): Text {
    const key = (): Text => this.key(before);
    const literal = (): Text => this.literal(() => (this.random.chance(60) ? this.literal(key, key) : key()), key);
    const held = scope.unused();
    const step = (): Text => text`[${this.random.chance(70) ? scope.bindNew() : key()}]`;
    const use = this.random.weighted<Text>(
      [3, () => text`${scope.bindNew()} = ${held}[0]${list(this.random.several(1, 2, step), "")}`],
      [1, () => text`${held}[0] == ${literal()}`],
      [1, () => text`[${literal()}] == ${held}`],
    );
    return text`${held} := [${literal()}]; ${use}`;
  }

  #member(scope: Scope): Text {
    return this.random.weighted<Text>(
      [5, () => this.key(scope)],
      [1, () => text`[${this.key(scope)}, ${this.key(scope)}]`],
      [1, () => text`{"a": ${this.key(scope)}}`],
      [2, () => this.term(scope, 1)],
    );
  }

  #define(path: string[], below: string[], rules: Text[], replaceable = path.length): Text[] {
    this.defined.targets.push({ path: [...path, ...below], fixed: path.length, replaceable });
    return rules;
  }

  /** A complete rule, or with an arity a function. */
  #singleValue(name: string, arity = 0, mostDefinitions = 3): Text[] {
    const { random } = this;
    const shared = random.chance(35) ? this.values.scalar() : undefined;
    const withParameters = (parameter: () => Text): Text =>
      arity === 0 ? name : text`${name}(${arity === 1 ? parameter() : text`${parameter()}, ${parameter()}`})`;
    const branch = (outer: Scope): Text => {
      const scope = outer.inner();
      if (shared === undefined && random.chance(30)) return text` := ${this.term(scope, DEPTH)}`;
      const loops = shared !== undefined || random.chance(15);
      const body = loops ? this.body(scope, DEPTH) : this.conditions(scope, DEPTH);
      return text` := ${shared ?? this.result(scope, 1)} if { ${body} }`;
    };
    const definitions = random.several(1, shared !== undefined || random.chance(20) ? mostDefinitions : 1, () => {
      const scope = new Scope();
      const head = withParameters(() =>
        random.chance(12) ? this.values.scalar() : this.pattern(scope, random.chance(12) ? 1 : 0),
      );
      if (!random.chance(25)) return text`${head}${branch(scope)}`;
      const guarded = (): Text =>
        text` := ${random.chance(40) ? this.values.json(1) : this.term(scope, 1)} if { ${this.conditions(scope, 1)} }`;
      const others = [...random.several(0, 1, guarded), branch(scope)].map((each) => text` else${each}`);
      return text`${head}${guarded()}${list(others, "")}`;
    });
    const fallback = text`default ${withParameters(() => "_")} := ${this.values.json(1)}`;
    return random.chance(25) ? [...definitions, fallback] : definitions;
  }

  #entries(name: string): Text[] {
    return this.random.several(1, this.random.chance(30) ? 2 : 1, () => this.#withKeys(name, [undefined], false));
  }

  /** A rule whose head has keys. Those that are not given come from its body. */
  #withKeys(name: string, keys: (string | undefined)[], addsMember: boolean): Text {
    const scope = new Scope();
    const loop = (): Text =>
      `some ${scope.bindNew()}, ${scope.bindNew()} in input.${this.random.pick(["a", "table", "names"])}`;
    const body = this.random.chance(40) ? loop() : this.body(scope, 1, 2);
    const variable = (): Text => (scope.variables.length > 0 ? this.random.pick(scope.variables) : "input.key");
    const path = keys.map((key) => (key === undefined ? text`[${variable()}]` : selector(key)));
    const value = this.random.chance(40) ? this.values.json(1) : this.result(scope, 1);
    const outcome = addsMember ? text`contains ${this.#member(scope)}` : text`:= ${orSimply(value, "1")}`;
    return text`${name}${{ parts: path }} ${outcome} if { ${body} }`;
  }

  /** Rules such as `a.b.c`, `a[key].c` and `a.d contains member`, side by side. */
  #referenceHeads(path: string[]): Text[] {
    const { random, values } = this;
    const name = nameOf(path);
    const hasVariables = random.chance(55);
    const replaceable = (keys: string[]): number =>
      path.length + (hasVariables || keys.some((key) => !key.startsWith('"')) ? 0 : keys.length);
    const firstKeys = new Set(random.several(1, 3, () => (random.chance(12) ? values.number() : values.name())));
    const addsMembers = random.chance(30);
    const start = this.defined.targets.length;
    const withVariables = random.several(hasVariables ? 1 : 0, hasVariables ? 2 : 0, () => {
      const keys = random.pick([[undefined], [undefined, values.name()], [undefined, undefined], ['"e"', undefined]]);
      return { keys, rule: this.#withKeys(name, keys, addsMembers && random.chance(85)) };
    });
    const constant = [...firstKeys].flatMap((first) => {
      const keys = random.chance(50) ? [first] : [first, values.name()];
      const head = name + keys.map(selector).join("");
      const rules = random.chance(20) ? this.members(head) : this.#singleValue(head, 0, 2);
      // Later siblings may refer to this one, by its full name only.
      this.defined.targets.push({
        path: [...path, ...keys],
        fixed: path.length + keys.length,
        replaceable: replaceable(keys),
      });
      return rules;
    });
    for (const target of this.defined.targets.slice(start)) target.fixed = path.length;
    for (const { keys } of withVariables) {
      const found = keys.map((key) => key ?? values.name());
      this.#define(path, found, []);
    }
    return [...constant, ...withVariables.map(({ rule }) => rule)];
  }
}

function nameOf(path: string[]): string {
  return JSON.parse(path.at(-1) as string);
}

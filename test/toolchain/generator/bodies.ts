import { referenceTo, type Scope } from "./scope.js";
import { BUILTINS, Terms } from "./terms.js";
import { list, orSimply, render, type Text, text } from "./text.js";
import { NAMES } from "./values.js";

/** Makes the bodies of rules, comprehensions, `every`, `not`, `and` and `or`. */
export class Bodies extends Terms {
  /** Set for a module that imports the keywords `not`, `and` and `or`, which take bodies. */
  hasLogicalKeywords = false;

  /** Adds the variables that it binds to the scope. */
  body(scope: Scope, depth: number, most = 3): Text {
    const expressions = this.random.several(1, most, (i) =>
      this.random.chance(i === 0 ? 70 : 35) ? this.#binding(scope, depth) : this.#condition(scope, depth),
    );
    return orSimply(list(expressions, "; "), "true");
  }

  /** A body with at most one solution, which keeps a rule free of conflicts. */
  conditions(scope: Scope, depth: number): Text {
    const conditions = this.random.several(1, this.random.chance(25) ? 2 : 1, () => this.#condition(scope, depth));
    return orSimply(list(conditions, "; "), "true");
  }

  #binding(scope: Scope, depth: number): Text {
    const before = scope.inner();
    const term = (): Text => this.term(before, depth);
    const collection = (): Text => this.#collection(before, depth);
    const modifiers = (): Text => this.#modifiers(before, depth);
    return this.random.weighted<Text>(
      [5, () => text`${scope.bindNew()} := ${term()}${modifiers()}`],
      [5, () => text`some ${scope.bindNew()} in ${collection()}`],
      [4, () => text`some ${scope.bindNew()}, ${scope.bindNew()} in ${collection()}`],
      [1, () => text`some ${this.pattern(scope, 1)} in ${this.random.chance(50) ? "input.pairs" : collection()}`],
      [4, () => text`${this.#search(scope, before)}${modifiers()}`],
      [4, () => text`${scope.bindNew()} = ${this.#search(scope, before)}${modifiers()}`],
      [
        1,
        () =>
          text`${this.pattern(scope, 2)} = ${this.random.chance(50) ? "input.pairs[_]" : this.opaque(before, depth)}`,
      ],
      [1, () => text`${this.opaque(before, depth)} = ${this.pattern(scope, 1)}`],
      [1, () => this.#mutualUnification(scope, term)],
      [
        1,
        () =>
          text`walk(${this.opaque(before, depth)}, [${this.random.chance(30) ? `[${scope.bindNew()}]` : scope.bindNew()}, ${scope.bindNew()}])`,
      ],
      [1, () => this.#callWithOutput(before, depth, () => this.pattern(scope, this.random.chance(10) ? 1 : 0))],
    );
  }

  #collection(scope: Scope, depth: number): Text {
    return this.random.weighted<Text>(
      [4, () => this.random.pick(["input.names", "input.table", "input.rows", "input.a"])],
      [4, () => this.reference(scope, () => this.key(scope), 60)],
      [1, () => this.opaque(scope, depth)],
      [2, () => this.literal(this.term.bind(this, scope, depth - 1), this.key.bind(this, scope))],
      [depth > 0 ? 1 : 0, () => this.comprehension(scope, depth - 1)],
    );
  }

  /** A reference that loops over some of its keys. */
  #search(scope: Scope, before: Scope): Text {
    return this.reference(before, () =>
      this.random.weighted<Text>(
        [12, () => scope.bindNew()],
        [4, () => "_"],
        [4, () => this.key(before)],
        [1, () => this.pattern(scope, 1)],
      ),
    );
  }

  /** A term with new variables. */
  pattern(scope: Scope, depth: number): Text {
    if (depth === 0) return scope.bindNew();
    const part = (): Text => (this.random.chance(20) ? this.values.scalar() : this.pattern(scope, depth - 1));
    return this.random.weighted<Text>(
      [3, () => scope.bindNew()],
      [2, () => text`[${list(this.random.several(1, 2, part), ", ")}]`],
      [1, () => text`{"a": ${part()}, "b": ${part()}, "c": _}`],
      [1, () => text`{${this.values.name()}: ${part()}}`],
    );
  }

  #mutualUnification(scope: Scope, term: () => Text): Text {
    const [first, second] = [scope.bindNew(), scope.bindNew()];
    return this.random.weighted(
      [1, () => text`[${first}, ${term()}] = [${term()}, ${second}]`],
      [1, () => text`[${first}, ${second}] = [${second}, ${term()}]`],
      [1, () => text`[[${second}], ${second}] = [${first}, ${term()}]`],
      [1, () => text`{"a": ${first}, "b": ${term()}} = {"b": ${second}, "a": ${term()}}`],
      // OPA puts these two in the order in which they can run.
      [1, () => text`${first} = [${second}]; ${second} = ${term()}`],
    );
  }

  #callWithOutput(scope: Scope, depth: number, output: () => Text): Text {
    const callable = this.callable();
    return text`${callable.name}(${this.arguments(callable, scope, depth - 1)}, ${output()})`;
  }

  #condition(scope: Scope, depth: number): Text {
    const nests = depth > 0 ? 1 : 0;
    const logical = this.hasLogicalKeywords ? nests : 0;
    const block = (): Text => text`{ ${this.body(scope.inner(), depth - 1, 2)} }`;
    const condition = this.random.weighted<Text>(
      [10, () => this.#test(scope, depth)],
      [10, () => text`not ${this.#test(scope, depth)}`],
      [4, () => this.#indexedTest(scope)],
      [2, () => this.reference(scope, () => (this.random.chance(60) ? "_" : this.key(scope)))],
      [nests * 2, () => this.#every(scope, depth)],
      [1, () => text`print(${this.term(scope, 0)})`],
      [logical * 3, () => text`not ${block()}`],
      [logical * 3, () => text`${block()} ${this.random.pick(["and", "or", "or"])} ${block()}`],
    );
    return text`${condition}${this.#modifiers(scope, depth)}`;
  }

  #test(scope: Scope, depth: number): Text {
    const opaque = (): Text => this.opaque(scope, depth);
    const term = (): Text => this.term(scope, depth);
    const literal = (): Text => this.literal(this.term.bind(this, scope, 0), this.key.bind(this, scope));
    return this.random.weighted<Text>(
      [10, opaque],
      [2, () => text`${opaque()} ${this.random.pick(["==", "="])} ${term()}`],
      [2, () => text`${this.random.pick([...scope.variables, "input.key"])} == ${this.key(scope)}`],
      [5, () => text`${opaque()} ${this.random.pick(["!=", "!=", "<", ">="])} ${term()}`],
      [2, () => text`${this.key(scope)} in ${this.#collection(scope, depth)}`],
      [1, () => text`${literal()} == ${opaque()}`],
      [
        depth > 0 && this.random.chance(50) ? 1 : 0,
        () =>
          text`${this.random.pick(["{}", "[]", "set()", "[input.key]", "{input.key: 1}"])} == ${this.comprehension(scope, depth - 1)}`,
      ],
      [4, () => this.call(scope, depth - 1)],
      [1, () => this.#callWithOutput(scope, depth, () => this.key(scope))],
      [1, () => text`walk(${opaque()})`],
      [1, () => text`${referenceTo(this.defined.targets[0]?.path.slice(0, 3) ?? [])}[${this.key(scope)}]`],
    );
  }

  /** The kinds of test that OPA's rule index looks into. */
  #indexedTest(scope: Scope): Text {
    const { random, values } = this;
    const paths = ["input.key", "input.other", "input.size", "input.table.a", "input.names", "input.names[_]"];
    const subject = random.pick(random.chance(40) && scope.variables.length > 0 ? scope.variables : paths);
    const stored = referenceTo(this.defined.targets[0]?.path.slice(0, 3) ?? []);
    return random.pick([
      `${subject} == ${values.scalar()}`,
      `${subject} == [${values.name()}]`,
      `${subject} in {${values.scalar()}, ${values.scalar()}}`,
      `${subject} in input.names`,
      `${values.name()} in ${subject}`,
      `${random.pick(["startswith", "endswith", "strings.any_prefix_match"])}(${subject}, ${values.name()})`,
      `glob.match(${random.pick(['"*"', '"a"', '"*.b"'])}, [], ${subject})`,
      `${stored}[${subject}]`,
    ]);
  }

  #every(outer: Scope, depth: number): Text {
    const domain = this.#collection(outer, depth - 1);
    const scope = outer.inner();
    const variables = this.random.several(1, 2, () => scope.bindNew());
    const body = this.body(scope, depth - 1, 2);
    // OPA rejects a variable of `every` that its body does not use.
    const used = variables.map((name) => (new RegExp(`\\b${name}\\b`).test(render(body)) ? name : "_"));
    return text`every ${used.join(", ")} in ${domain} { ${body} }`;
  }

  #modifiers(scope: Scope, depth: number): Text {
    if (!this.random.chance(14)) return "";
    const modifiers = this.random.several(1, 3, () => this.modifier(scope, depth - 1));
    return list(modifiers, "");
  }

  modifier(scope: Scope, depth: number): Text {
    const { random, defined } = this;
    const value = (): Text => (random.chance(50) ? this.values.json(2) : this.term(scope, Math.max(depth, 1)));
    const inputPath = (): string => random.pick(["", ".key", ".a", ".a.b", ".table.a", ".names", ".c.a.b", ".size"]);
    const dataPath = (): string => {
      const { path, fixed, replaceable } = this.target();
      const kept = path.slice(0, Math.max(Math.min(fixed, replaceable), replaceable - random.pick([0, 0, 0, 1, 1, 2])));
      return referenceTo(
        random.chance(kept.length < replaceable ? 30 : 0) ? [...kept, `"${random.pick(NAMES)}"`] : kept,
      );
    };
    const mock = (): Text => {
      const { name, arity } = this.callable();
      const standIns = [...defined.functions, ...BUILTINS.slice(0, 3)].filter((each) => each.arity === arity);
      return text`${name} as ${standIns.length > 0 && random.chance(50) ? random.pick(standIns).name : value()}`;
    };
    return text` with ${random.weighted<Text>(
      [3, () => text`input${inputPath()} as ${value()}`],
      [4, () => text`${dataPath()} as ${value()}`],
      [3, mock],
    )}`;
  }
}

import type { Random } from "./random.js";
import { type Callable, type Definitions, referenceTo, Scope, selector, type Target } from "./scope.js";
import { list, orSimply, type Text, text } from "./text.js";
import type { Values } from "./values.js";

const INPUT_PATHS = ["a", "a", "b", "c", "key", "other", "size", "names", "table", "rows"].map((key) => `input.${key}`);

const INPUT_COLLECTIONS = ["a", "a", "b", "names", "table", "rows"].map((key) => `input.${key}`);

/** These take any value, or are given one whose type OPA's checker does not know. */
export const BUILTINS: Callable[] = [
  ...[
    "count",
    "count",
    "type_name",
    "is_string",
    "sort",
    "max",
    "upper",
    "object.keys",
    "json.marshal",
    "to_number",
  ].map((name) => ({ name, arity: 1 })),
  ...["array.concat", "object.union", "startswith"].map((name) => ({ name, arity: 2 })),
];

/** Makes terms. `Bodies` extends it, since comprehensions hold bodies and bodies hold terms. */
export abstract class Terms {
  constructor(
    protected readonly random: Random,
    protected readonly values: Values,
    protected readonly defined: Definitions,
  ) {}

  abstract body(scope: Scope, depth: number, most?: number): Text;

  /** A term with at most one value, all of whose variables are bound. */
  term(scope: Scope, depth: number): Text {
    const nests = depth > 0 ? 1 : 0;
    const inner = (): Text => this.term(scope, depth - 1);
    const made = this.random.weighted<Text>(
      [5, () => this.values.scalar()],
      [9, () => this.opaque(scope, depth)],
      [nests * 3, () => this.literal(inner, () => this.key(scope))],
      [nests * 3, () => this.comprehension(scope, depth - 1)],
      [nests * 3, () => this.call(scope, depth - 1)],
      [nests * 2, () => this.operation(scope, depth - 1)],
    );
    return orSimply(made, "1", "input.key");
  }

  /** A term whose type OPA's checker seldom knows, so that it is accepted almost anywhere. */
  opaque(scope: Scope, depth: number): Text {
    return this.random.weighted<Text>(
      [scope.variables.length > 0 ? 5 : 0, () => this.random.pick(scope.variables)],
      [3, () => this.random.pick(INPUT_PATHS)],
      [depth >= 0 ? 6 : 0, () => this.reference(scope, () => this.key(scope))],
    );
  }

  /** Something that is likely to be a key of a collection. */
  key(scope: Scope): Text {
    return this.random.weighted<Text>(
      [scope.variables.length > 0 ? 6 : 0, () => this.random.pick(scope.variables)],
      [
        5,
        () => this.random.pick(["input.key", "input.key", "input.key", "input.other", "input.size", "input.names[0]"]),
      ],
      [2, () => this.values.name()],
      [1, () => this.values.number()],
    );
  }

  /** A reference into data, the input or a variable, with some of its keys from `dynamicKey`. */
  reference(scope: Scope, dynamicKey: () => Text, percentCutShort = 25): Text {
    const { random } = this;
    const dynamic = (): Text => text`[${dynamicKey()}]`;
    if (random.chance(25)) {
      const root = random.pick(random.chance(30) && scope.variables.length > 0 ? scope.variables : INPUT_COLLECTIONS);
      const keys = random.several(1, random.chance(20) ? 2 : 1, () =>
        random.chance(65) ? dynamic() : selector(this.values.name()),
      );
      return text`${random.chance(4) ? "input" : root}${list(keys, "")}`;
    }
    const { path, fixed } = this.target();
    const length = random.chance(percentCutShort) ? fixed + random.below(path.length - fixed + 1) : path.length;
    const keys = path
      .slice(fixed, length)
      .map((key) => (random.chance(45) ? orSimply(dynamic(), selector(key)) : selector(key)));
    if (random.chance(6)) keys.push(dynamic());
    return text`${referenceTo(path.slice(0, fixed))}${list(keys, "")}`;
  }

  /** The latest targets come up most often, since their rules build on the earlier ones. */
  target(): Target {
    const { targets } = this.defined;
    return this.random.pick(this.random.chance(40) ? targets.slice(-3) : targets);
  }

  literal(member: () => Text, key: () => Text): Text {
    const { random } = this;
    const entry = (): Text => text`${random.chance(70) ? this.values.name() : key()}: ${member()}`;
    return random.weighted(
      [3, () => text`[${list(random.several(0, 3, member), ", ")}]`],
      [2, () => text`{${list(random.several(1, 3, member), ", ")}}`],
      [3, () => text`{${list(random.several(0, 2, entry), ", ")}}`],
    );
  }

  comprehension(outer: Scope, depth: number): Text {
    const scope = outer.inner();
    const body = this.random.chance(25) ? this.#join(scope) : this.body(scope, depth, 2);
    const member = this.result(scope, depth);
    return this.random.weighted(
      [4, () => text`[${member} | ${body}]`],
      [3, () => text`{${member} | ${body}}`],
      [2, () => text`{${this.key(scope)}: ${member} | ${body}}`],
    );
  }

  /** What a body gives: most often one of its latest variables. */
  result(scope: Scope, depth: number): Text {
    if (scope.variables.length > 0 && this.random.chance(55)) return this.random.pick(scope.variables.slice(-3));
    return this.term(scope, depth);
  }

  /** The kind of body that the interpreter or the plan indexes. */
  #join(scope: Scope): Text {
    const wanted = this.key(scope);
    const row = scope.bindNew();
    const loop = this.random.pick([`some ${row} in input.rows`, `${row} := input.rows[_]`]);
    const call = this.random.chance(30) ? text`; ${this.call(new Scope([`${row}.c`]), 0)}` : "";
    return text`${loop}${call}; ${row}.${this.random.pick(["a", "b"])} == ${wanted}`;
  }

  callable(): Callable {
    const { functions } = this.defined;
    return this.random.pick(functions.length > 0 && this.random.chance(65) ? functions : BUILTINS);
  }

  arguments(callable: Callable, scope: Scope, depth: number): Text {
    const isTyped = BUILTINS.includes(callable);
    const argument = (): Text => (isTyped ? this.opaque(scope, depth) : this.term(scope, depth));
    return callable.arity === 1 ? argument() : text`${argument()}, ${argument()}`;
  }

  call(scope: Scope, depth: number): Text {
    const callable = this.callable();
    return text`${callable.name}(${this.arguments(callable, scope, depth)})`;
  }

  operation(scope: Scope, depth: number): Text {
    const operand = (): Text => this.opaque(scope, depth);
    return this.random.weighted(
      [3, () => text`(${operand()} ${this.random.pick(["+", "-", "*"])} ${this.values.number()})`],
      [3, () => text`(${operand()} ${this.random.pick(["==", "!=", "<", "in"])} ${operand()})`],
      [1, () => text`(${operand()} ${this.random.pick(["|", "&", "-"])} ${operand()})`],
      [2, () => text`object.get(${this.random.pick(INPUT_PATHS)}, ${this.key(scope)}, ${this.term(scope, depth)})`],
      [1, () => text`sprintf("%v", [${operand()}])`],
      [1, () => text`$"<{${operand()}}>"`],
    );
  }
}

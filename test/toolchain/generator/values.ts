import type { Random } from "./random.js";
import { list, orSimply, type Text, text } from "./text.js";

/** Rules, packages, keys and strings all take their names from here, so that lookups often find something. */
export const NAMES = ["a", "b", "c", "d"] as const;

const PLAIN_NUMBERS = ["0", "1", "1", "2", "2", "3"];
const SPELLED_NUMBERS = ["1.0", "1e0", "2.0", "0.5", "0.50", "-1", "-0", "10e-1", "9007199254740993"];

/** Makes the constants of one program, its data and its inputs. */
export class Values {
  readonly #numbers: string[];

  constructor(private readonly random: Random) {
    this.#numbers = random.chance(15) ? [...PLAIN_NUMBERS, ...SPELLED_NUMBERS] : PLAIN_NUMBERS;
  }

  name(): string {
    return `"${this.random.pick(NAMES)}"`;
  }

  number(): string {
    return this.random.pick(this.#numbers);
  }

  scalar(): string {
    return this.random.weighted(
      [9, () => this.name()],
      [8, () => this.number()],
      [3, () => this.random.pick(["true", "false", "false", "null"])],
      [1, () => this.random.pick(['"1"', '"0"', '"01"', '""'])],
    );
  }

  json(depth: number): Text {
    if (depth === 0) return this.scalar();
    return this.random.weighted<Text>(
      [3, () => this.scalar()],
      [2, () => this.array(() => this.json(depth - 1))],
      [4, () => this.object(() => this.json(depth - 1))],
    );
  }

  array(item: () => Text, fewest = 0, most = 3): Text {
    return orSimply(text`[${list(this.random.several(fewest, most, item), ", ")}]`, "1");
  }

  object(member: () => Text): Text {
    const keys = [...NAMES, "1"].filter((key) => this.random.chance(key === "1" ? 25 : 75));
    return orSimply(objectOf(Object.fromEntries(keys.map((key) => [key, member()]))), "1");
  }

  input(): Text {
    const row = () => objectOf({ a: this.name(), b: this.number(), c: this.json(1) });
    return objectOf({
      a: this.object(() => this.json(2)),
      b: this.json(2),
      ...(this.random.chance(50) && { c: this.json(1) }),
      every: `[${NAMES.map((name) => `"${name}"`)}, ${this.number()}, ${this.scalar()}]`,
      key: this.name(),
      other: this.scalar(),
      size: this.number(),
      names: this.array(() => this.name(), this.random.chance(90) ? 1 : 0),
      pairs: this.array(() => (this.random.chance(50) ? row() : this.array(() => this.scalar(), 1, 2)), 2),
      table: this.object(() => this.scalar()),
      // A loop is indexed only over 16 members or more.
      rows: this.random.chance(15) ? this.array(row, 16, 18) : this.array(row),
    });
  }
}

export function objectOf(members: Record<string, Text>): Text {
  const entries = Object.entries(members).map(([key, member]) => text`"${key}": ${member}`);
  return text`{${list(entries, ", ")}}`;
}

import { UsageError } from "./errors.js";

/** How one kind of value is read from a flag, from a program and from policycheck.yaml. */
export interface OptionType<Value> {
  /** Reads one use of the flag, and throws a `UsageError` for a wrong one. A switch has none. */
  fromText?(text: string, earlier: Value | undefined): Value;
  /** The only texts that the flag takes. */
  choices?: readonly string[];
  /** Completes "the option must be" when a program gives a wrong value. */
  expected?(value: unknown): string | undefined;
  /** The JSON Schema of the value in policycheck.yaml. */
  schema?: object;
  /** `beside` turns a path from the configuration's folder into one from the working folder. */
  fromConfig?(written: unknown, beside: (path: string) => string): Value;
}

/** The one declaration of an option. Its flag, its name in the library and its configuration key follow from it. */
export interface Option<Value> {
  type: OptionType<Value>;
  /** Shown in `--help`, in the library's types and in the configuration's schema. */
  help: string;
  /** Takes the place of `help` in the library's types, where the value has another form. */
  libraryHelp?: string;
  /** The flag's long name, where it is not the option's name with dashes. `false` keeps the option to the library. */
  flag?: string | false;
  short?: string;
  /** What `--help` calls the flag's value. */
  argument?: string;
  /** The help of `--no-<flag>`, which sets the option to false. A switch that has it is on by default. */
  offHelp?: string;
  /** The flag is accepted for conftest's sake, and left out of `--help`. */
  hidden?: boolean;
  /**
   * conftest has the flag, so conftest.toml and `CONFTEST_*` may set it. Only the `variable` may set one that a file
   * in a pull request must not control.
   */
  conftest?: boolean | "variable";
  /**
   * policycheck.yaml may set it: at its `top` level, or in an entry of `policies`. There a given value `replaces` the
   * entry's, or `extends` its list.
   */
  config?: "top" | "replaces" | "extends";
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>;

export type ValuesOf<Table> = {
  -readonly [Name in keyof Table]?: (Table[Name] extends Option<infer Value> ? Value : never) | undefined;
};

export function declareOptions<Values>(table: { [Name in keyof Values]: Option<Values[Name]> }): {
  [Name in keyof Values]: Option<Values[Name]>;
} {
  return table;
}

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** One table of the options that the entries of a list declare. */
export function mergeOptions<Table extends OptionTable>(tables: readonly Table[]): Intersection<Table> {
  return Object.assign({}, ...tables);
}

/** The flag that sets an option, without its dashes. */
export function flagOf(name: string, { flag, type, offHelp }: Option<unknown>): string {
  const long = flag || name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return offHelp !== undefined && type.fromText === undefined ? `no-${long}` : long;
}

/** JavaScript callers have no types to stop them, and a misspelt `policy` would run other rules and pass. */
export function validOptions<Table extends OptionTable>(
  table: Table,
  given: NoInfer<ValuesOf<Table>>,
): ValuesOf<Table> {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw new UsageError("the options must be an object");
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(table, name))
      throw new UsageError(`unknown option ${name}; the options are: ${Object.keys(table).sort().join(", ")}`);
    const expected = value === undefined ? undefined : table[name]?.type.expected?.(value);
    if (expected) throw new UsageError(`the ${name} option must be ${expected}`);
  }
  return given;
}

/** The values of the table's options that are set, and no others. */
export function optionsIn<Table extends OptionTable>(table: Table, values: NoInfer<ValuesOf<Table>>): ValuesOf<Table> {
  const set = Object.entries(values).filter(([name, value]) => value !== undefined && Object.hasOwn(table, name));
  return Object.fromEntries(set) as ValuesOf<Table>;
}

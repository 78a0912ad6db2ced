import { InputError } from "../model/errors.js";
import { isObject, type Json, type JsonObject } from "../model/value.js";

/** One object of a JSON report. A member of the wrong type is an error that gives its path. */
export class Fields {
  readonly value: JsonObject;

  constructor(
    value: Json,
    private readonly path: string,
    private readonly file: string,
  ) {
    if (!isObject(value)) throw notAReport(`${path} must be an object`, file);
    this.value = value;
  }

  /** `null` reads as absent, as it does for conftest. */
  private member<Type extends Json>(key: string, kind: string, fits: (value: Json) => value is Type): Type | undefined {
    const value = this.value[key];
    if (value === undefined || value === null) return undefined;
    if (!fits(value)) throw notAReport(`${this.path}.${key} must be ${kind}`, this.file);
    return value;
  }

  missing(key: string): never {
    throw notAReport(`${this.path} has no "${key}"`, this.file);
  }

  text(key: string): string | undefined {
    return this.member(key, "a string", isText);
  }

  texts(key: string): string[] | undefined {
    return this.member(
      key,
      "a list of strings",
      (value): value is string[] => Array.isArray(value) && value.every(isText),
    );
  }

  count(key: string): number | undefined {
    return this.member(
      key,
      "a whole number",
      (value): value is number => Number.isInteger(value) && Number(value) >= 0,
    );
  }

  choice<Choice extends string>(key: string, choices: readonly Choice[]): Choice | undefined {
    return this.member(key, `one of ${choices.join(", ")}`, (value): value is Choice =>
      choices.includes(value as Choice),
    );
  }

  object(key: string): Fields | undefined {
    const value = this.value[key] ?? null;
    return value === null ? undefined : new Fields(value, `${this.path}.${key}`, this.file);
  }

  objects(key: string): Fields[] {
    const items = this.member(key, "a list", (value) => Array.isArray(value)) ?? [];
    return items.map((item, i) => new Fields(item, `${this.path}.${key}[${i}]`, this.file));
  }
}

export function notAReport(reason: string, file: string): InputError {
  return new InputError(`not a report from "policycheck test -o json" or conftest: ${reason}`, { file });
}

function isText(value: Json): value is string {
  return typeof value === "string";
}

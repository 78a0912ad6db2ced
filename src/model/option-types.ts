import { fileURLToPath } from "node:url";
import { UsageError } from "./errors.js";
import type { OptionType } from "./option.js";

export const SWITCH: OptionType<boolean> = { schema: { type: "boolean" } };

export const TEXT: OptionType<string> = { fromText: (text) => text, schema: { $ref: "#/definitions/text" } };

/** A file that is looked for by default, or `false` for none. */
export const FILE_OR_NONE: OptionType<string | false> = { fromText: (text) => text };

/** A flag that may be repeated and may hold a comma list. A string in its place would be read letter by letter. */
export const LIST: OptionType<readonly string[]> = {
  fromText: (text, earlier = []) => [...earlier, ...commaSeparated(text)],
  expected: (value) =>
    Array.isArray(value) && value.every((item) => typeof item === "string") ? undefined : "an array of strings",
  schema: { $ref: "#/definitions/texts" },
  fromConfig: (written) => [written as string | string[]].flat(),
};

/** A flag that may be repeated, and in which a comma is text. */
export const REPEATED: OptionType<readonly string[]> = {
  ...LIST,
  fromText: (text, earlier = []) => [...earlier, text],
};

/** `prefix` matches the start of an item that is no path, such as the name of a built-in pack. */
export function pathList(prefix = /^/): OptionType<readonly string[]> {
  return {
    ...LIST,
    fromText: (text, earlier = []) => [
      ...earlier,
      ...commaSeparated(text).map((path) => (path.startsWith("file:///") ? fileURLToPath(path) : path)),
    ],
    fromConfig: (written, beside) =>
      [written as string | string[]].flat().map((item) => {
        const kept = prefix.exec(item)?.[0] ?? "";
        return kept === item ? item : kept + beside(item.slice(kept.length));
      }),
  };
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): OptionType<Choice> {
  return {
    choices,
    expected: (value) => (choices.includes(value as Choice) ? undefined : `one of ${choices.join(", ")}`),
    schema: { enum: choices },
    fromText(text) {
      if (!choices.includes(text as Choice)) throw new UsageError(`Allowed choices are ${choices.join(", ")}.`);
      return text as Choice;
    },
  };
}

/** A list whose items must be among `choices`. */
export function listOf(choices: readonly string[]): OptionType<readonly string[]> {
  const areChoices = (items: unknown): boolean => Array.isArray(items) && items.every((item) => choices.includes(item));
  return {
    ...LIST,
    fromText(text, earlier = []) {
      if (!areChoices(commaSeparated(text))) throw new UsageError(`Allowed choices are ${choices.join(", ")}.`);
      return [...earlier, ...commaSeparated(text)];
    },
    expected: (value) => (areChoices(value) ? undefined : `an array of ${choices.join(", ")}`),
    schema: { type: ["string", "array"], pattern: `^(${choices.join("|")})$`, minItems: 1, items: { enum: choices } },
  };
}

/** For an option that only a program can give. */
export function programValue<Value>(expected?: OptionType<Value>["expected"]): OptionType<Value> {
  return { expected };
}

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Go's durations, such as `90s` and `1m30s`, in milliseconds. A bare number is seconds. */
export const DURATION: OptionType<number> = {
  fromText(text) {
    if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
    if (!/^(\d+(\.\d+)?(ms|s|m|h))+$/.test(text)) throw new UsageError("Give a duration such as 30s, 2m or 500ms.");
    const parts = [...text.matchAll(/([\d.]+)([a-z]+)/g)];
    return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (MILLISECONDS[unit] as number), 0);
  },
};

export function parseBoolean(text: string): boolean {
  if (!/^(1|0|t|f|true|false)$/i.test(text)) throw new UsageError("Use true or false.");
  return /^[1t]/i.test(text);
}

/** As in conftest, double quotes protect a comma. */
function commaSeparated(text: string): string[] {
  const items = text.match(/"(?:[^"]|"")*"|[^,]+/g);
  if (!items) throw new UsageError("It is empty.");
  return items.map((item) => item.replace(/^"(.*)"$/s, (_, inner) => inner.replaceAll('""', '"')));
}

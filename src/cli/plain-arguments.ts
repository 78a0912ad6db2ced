import { UsageError } from "../model/errors.js";
import { flagOf, type Option, type OptionTable } from "../model/option.js";

/** A command line that was read without commander. */
export interface PlainArguments {
  /** The arguments that are not flags. */
  args: string[];
  /** By the name of the option. */
  values: Record<string, unknown>;
}

/**
 * Reads a command line of paths and well-formed flags, since setting up commander takes a twentieth of a short run.
 * Anything else gives undefined and is left to commander: help, mistakes, and the rarer ways to write a flag.
 */
export function readPlainArguments(given: readonly string[], table: OptionTable): PlainArguments | undefined {
  const read: PlainArguments = { args: [], values: {} };
  for (let at = 0; at < given.length; at++) {
    const arg = given[at] as string;
    if (!isFlag(arg)) {
      read.args.push(arg);
      continue;
    }
    const [name, option] = Object.entries(table).find((entry) => spells(arg, ...entry)) ?? [];
    if (name === undefined || option === undefined) return undefined;
    const { fromText } = option.type;
    const text = fromText && given[++at];
    if (fromText && (text === undefined || isFlag(text))) return undefined;
    try {
      read.values[name] = fromText ? fromText(text as string, read.values[name]) : option.offHelp === undefined;
    } catch (error) {
      if (error instanceof UsageError) return undefined;
      throw error;
    }
  }
  return read;
}

function isFlag(arg: string): boolean {
  return arg.startsWith("-") && arg !== "-";
}

function spells(arg: string, name: string, option: Option<unknown>): boolean {
  if (option.flag === false) return false;
  return arg.startsWith("--") ? arg.slice(2) === flagOf(name, option) : arg.slice(1) === option.short;
}

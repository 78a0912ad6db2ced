import type { Command, Option } from "commander";
import { UsageError } from "../model/errors.js";
import { parseBoolean } from "../model/option-types.js";

/** Go's commands also take `-n=main`, `--combine=false`, and flags before the command's name. commander does not. */
export function acceptGoStyle(program: Command, args: readonly string[]): string[] {
  // Only alone, since `verify` has a -v of its own.
  if (args.length === 1 && args[0] === "-v") return ["--version"];
  const at = commandIndex(args);
  const command = program.commands.find((candidate) => candidate.name() === args[at]);
  if (!command) return [...args];
  const options = [...command.options, ...program.options];
  const rest = args.toSpliced(at, 1);
  if (command.commands.length > 0) return [command.name(), ...acceptGoStyle(command, rest)];
  let kept: (string | Option)[] = [];
  while (rest.length > 0 && rest[0] !== "--") {
    const arg = rest.shift() as string;
    const [, flag, value] = /^(-[a-z]|--[a-z-]+)(?:=(.*))?$/s.exec(arg) ?? [];
    const option = flag && options.find(({ short, long }) => short === flag || long === flag);
    if (!option) kept.push(arg);
    else if (option.required || option.optional) {
      if (value !== undefined) kept.push(`${option.long}=${value}`);
      else kept.push(arg, ...rest.splice(0, option.required ? 1 : 0));
    } else if (value === undefined || isOn(arg, value)) kept.push(option);
    else {
      // The last mention of a switch wins.
      kept = kept.filter((earlier) => earlier !== option);
      command.setOptionValueWithSource(option.attributeName(), option.negate, "cli");
    }
  }
  return [command.name(), ...kept.map((arg) => (typeof arg === "string" ? arg : (arg.long as string))), ...rest];
}

function isOn(arg: string, value: string): boolean {
  try {
    return parseBoolean(value);
  } catch (error) {
    throw new UsageError(`${arg} is not valid. ${(error as Error).message}`);
  }
}

/** Before the command is known, a flag without `=` is taken to have a value. */
function commandIndex(args: readonly string[]): number {
  let at = 0;
  while (args[at]?.startsWith("-")) at += /^(-[a-gi-z]|--(?!help$|version$)[a-z-]+)$/.test(args[at] as string) ? 2 : 1;
  return at;
}

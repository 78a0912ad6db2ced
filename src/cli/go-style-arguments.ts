import type { Command } from "commander";
import { parseBoolean } from "./conftest-settings.js";

/** Go's flags also take `-n=main` and `--combine=false`, which commander does not. */
export function acceptGoStyle(program: Command, args: readonly string[]): string[] {
  const command = program.commands.find((candidate) => args.includes(candidate.name()));
  const options = [...(command?.options ?? []), ...program.options];
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.flatMap((arg, i) => {
    const [, flag, value = ""] = /^(-[a-z]|--[a-z-]+)=(.*)$/s.exec(arg) ?? [];
    const option = flag && i < end && options.find(({ short, long }) => short === flag || long === flag);
    if (!option) return [arg];
    if (option.required || option.optional) return [`${option.long}=${value}`];
    if (parseBoolean(value)) return [flag];
    command?.setOptionValueWithSource(option.attributeName(), option.negate, "cli");
    return [];
  });
}

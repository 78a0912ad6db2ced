import { type Command, Option as Flag, InvalidArgumentError } from "commander";
import { SETTINGS_OPTIONS, withConftestSettings } from "../api/conftest-settings.js";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { flagOf, type OptionTable, optionsIn, type ValuesOf } from "../model/option.js";
import type { PlainArguments } from "./plain-arguments.js";

export type CommandLine = Command | PlainArguments;

/** Adds the flags of a table's options. One that the program as a whole has is not added again. */
export function addFlags(command: Command, table: OptionTable): Command {
  for (const [name, option] of Object.entries(table)) {
    const { type, help, offHelp, short, argument, hidden = false } = option;
    const long = `--${flagOf(name, option)}`;
    if (option.flag === false || command.parent?.options.some((shared) => shared.long === long)) continue;
    const { fromText, choices } = type;
    const spelling = `${short ? `-${short}, ` : ""}${long}${fromText ? ` <${argument}>` : ""}`;
    const flag = new Flag(spelling, fromText ? help : (offHelp ?? help)).hideHelp(hidden);
    if (choices) flag.choices(choices);
    else if (fromText) flag.argParser((text, earlier) => asArgument(() => fromText(text, earlier)));
    command.addOption(flag);
    if (fromText && offHelp) command.option(`--no-${long.slice(2)}`, offHelp);
  }
  return command;
}

/** The values of the table's flags that are on the command line. */
export function flagValues<Table extends OptionTable>(command: CommandLine, table: Table): ValuesOf<Table> {
  if ("values" in command) return optionsIn(table, command.values as ValuesOf<Table>);
  const values = command.optsWithGlobals();
  const given = Object.entries(table).flatMap(([name, { flag = name }]) => {
    if (flag === false) return [];
    const key = flag.includes("-") ? flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) : flag;
    return key in values && command.getOptionValueSourceWithGlobals(key) === "cli" ? [[name, values[key]]] : [];
  });
  return Object.fromEntries(given);
}

/** The values of the table's flags, with conftest's settings for those that are not on the command line. */
export function flagsAndSettings<Table extends OptionTable>(
  command: CommandLine,
  table: Table,
  notices?: Notice[],
): ValuesOf<Table> {
  const place = { ...flagValues(command, SETTINGS_OPTIONS), env: process.env };
  return withConftestSettings(table, flagValues(command, table), place, notices);
}

/** commander adds the flag and its value to the message of its own error. */
function asArgument(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    throw error instanceof UsageError ? new InvalidArgumentError(error.message) : error;
  }
}

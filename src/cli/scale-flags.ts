import { type Command, InvalidArgumentError } from "commander";
import type { Shard } from "../check/shard.js";

export interface ScaleFlags {
  jobs?: number;
  shard?: Shard;
}

export function addScaleFlags(command: Command): Command {
  return command
    .option("--jobs <n>", "how many threads share the files (default: as many as pay for their start)", jobs)
    .option("--shard <i/n>", "check only the i-th of n parts of the files; `reformat` merges their JSON", shard);
}

function jobs(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1 to 999.");
  return Number(text);
}

function shard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Give i/n with i from 1 to n, such as 2/4.");
  return { index, count };
}

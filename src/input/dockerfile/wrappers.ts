/** Programs that run another, with their options that take a value and the number of operands before that program. */
const WRAPPERS = new Map<string, { valued?: string[]; operands?: number }>([
  ["busybox", {}],
  ["chroot", { operands: 1 }],
  ["command", {}],
  ["doas", { valued: ["-u"] }],
  ["eatmydata", {}],
  ["env", { valued: ["-u", "-C", "--unset", "--chdir"] }],
  ["exec", { valued: ["-a"] }],
  ["gosu", { operands: 1 }],
  ["nice", { valued: ["-n"] }],
  ["nohup", {}],
  ["su-exec", { operands: 1 }],
  ["sudo", { valued: ["-u", "-g", "-C", "-D", "-h", "-p", "--user", "--group"] }],
  ["time", {}],
  ["timeout", { valued: ["-s", "-k", "--signal", "--kill-after"], operands: 1 }],
  ["xargs", { valued: ["-a", "-d", "-E", "-I", "-L", "-n", "-P", "-s"] }],
]);

export const POSIX_SHELL = /^(?:ba|da|a|k|z)?sh$/;

/** Where the real program stands among a command's words, after such as `sudo -E A=1`, and the variables set on the way. */
export function unwrap(words: readonly string[]): { start: number; variables: Record<string, string> } {
  const variables: Record<string, string> = {};
  let start = 0;
  for (;;) {
    const name = words[start]?.replace(/.*\//, "") ?? "";
    const wrapper = WRAPPERS.get(name);
    // `command -v` only looks a program up.
    if (!wrapper || (name === "command" && /^-[vV]/.test(words[start + 1] ?? ""))) return { start, variables };
    let next = start + 1;
    for (let word = words[next]; word !== undefined && /^-|^\w+=/.test(word); word = words[next]) {
      const [, variable, value = ""] = /^(\w+)=(.*)/s.exec(word) ?? [];
      if (variable) variables[variable] = value;
      next += wrapper.valued?.includes(word) ? 2 : 1;
    }
    next += wrapper.operands ?? 0;
    if (next >= words.length) return { start, variables };
    start = next;
  }
}

/** The shell source that a command is told to run, as in `bash -ec "..."`, `eval ...` or `sh <<EOF`. */
export function scriptGivenTo(program: string, args: readonly string[], input: string): string | undefined {
  if (program === "eval") return args.join(" ");
  if (!POSIX_SHELL.test(program) && program !== "su" && program !== "runuser") return undefined;
  const flag = args.findIndex((arg) => /^-[a-z]*c[a-z]*$|^--command$/.test(arg));
  return flag < 0 ? input : args.slice(flag + 1).find((arg) => !arg.startsWith("-"));
}

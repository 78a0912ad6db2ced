export interface Address {
  /** The names of the module calls, from the root down. */
  modules: string[];
  /** The keyword of the resource's block. */
  mode: string;
  type: string;
  name: string;
}

/** `count` and `for_each` make many instances of one block, so their keys are dropped. */
export function parseAddress(address: string): Address | undefined {
  let steps = address.replace(/\[(?:\d+|"(?:[^"\\]|\\.)*")\]/g, "").split(".");
  const modules: string[] = [];
  for (; steps[0] === "module" && steps.length > 3; steps = steps.slice(2)) modules.push(steps[1] as string);
  const [mode, type, name, extra] = steps.length === 2 ? ["resource", ...steps] : steps;
  if (mode === undefined || type === undefined || name === undefined || extra !== undefined) return undefined;
  return { modules, mode, type, name };
}

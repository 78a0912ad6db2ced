import { arithmetic } from "./arithmetic.js";
import type { Builtin } from "./builtin.js";
import { sprintf } from "./sprintf.js";

/** The built-ins that policies commonly call, by OPA's name. All others go to OPA's own implementation. */
export const builtins: Readonly<Record<string, Builtin>> = {
  ...arithmetic,
  sprintf,
};

import { arithmetic } from "./arithmetic.js";
import { base64 } from "./base64.js";
import { bits } from "./bits.js";
import type { Builtin } from "./builtin.js";
import { cidr } from "./cidr.js";
import { environment } from "./environment.js";
import { glob } from "./glob.js";
import { httpSend } from "./http-send.js";
import { json } from "./json.js";
import { lookupIpAddress } from "./network.js";
import { numbers } from "./numbers.js";
import { objects } from "./objects.js";
import { regex } from "./regex.js";
import { semver } from "./semver.js";
import { sprintf } from "./sprintf.js";
import { strings } from "./strings.js";
import { objectSubset } from "./subset.js";
import { substrings } from "./substrings.js";
import { time } from "./time.js";
import { units } from "./units.js";

/** The commonest come first, since a table is set up only when a search reaches it. */
const TABLES: readonly (() => Readonly<Record<string, Builtin>>)[] = [
  () => ({ sprintf }),
  () => regex,
  () => strings,
  () => substrings,
  () => units,
  () => numbers,
  () => arithmetic,
  () => json,
  () => objects,
  () => glob,
  () => semver,
  () => base64,
  () => cidr,
  () => time,
  () => bits,
  () => environment,
  () => ({ "http.send": httpSend, "net.lookup_ip_addr": lookupIpAddress, "object.subset": objectSubset }),
];

/** One of the built-ins that policies commonly call, by OPA's name. All others go to OPA's own implementation. */
export function builtinNamed(name: string): Builtin | undefined {
  return TABLES.find((table) => Object.hasOwn(table(), name))?.()[name];
}

import type { JsonObject } from "../../model/value.js";
import type { PortablePart, PortableRules } from "../../policy/portable.js";
import { reportingTarget } from "../../policy/reporting.js";
import { outline } from "../../toolchain/opa.js";
import type { RegoSource } from "../../toolchain/protocol.js";
import type { Reads } from "../../toolchain/shape.js";
import { exceptionQuery } from "./exception-query.js";

/** The reporting rules of the packages that have these names. `reads` are those of the compiled sources. */
export function portableRego(
  sources: readonly RegoSource[],
  names: ReadonlySet<string>,
  data: JsonObject,
  reads?: Readonly<Record<string, Reads>>,
): PortableRules {
  const modules = outline(sources);
  const { catalogue, entrypoints } = reportingTarget(sources).choose(modules);
  const byName = new Map(entrypoints.map((entrypoint) => [entrypoint.name, entrypoint]));
  const parts = catalogue
    .filter(({ name }) => names.has(name))
    .flatMap((namespace) =>
      namespace.rules.flatMap(({ name, parts }) =>
        parts.map(({ entrypoint, rule }): PortablePart => {
          const asked = byName.get(entrypoint);
          const definition = modules
            .find(({ path }) => path === rule.file)
            ?.definitions.find(({ line }) => line === rule.line);
          const custom = definition?.annotations.map((block) => block.custom ?? {}) ?? [];
          return {
            rule,
            level: name.startsWith("warn") ? "warning" : "failure",
            path: [...keysOf(namespace.name), name],
            root:
              asked && "members" in asked
                ? { definitions: [asked.members] }
                : { ref: `data.${namespace.name}.${name}` },
            exception: {
              path: [...keysOf(namespace.name), "exception"],
              name: exceptionQuery(namespace.name, name).suffix,
            },
            inputReads: reads?.[entrypoint],
            needsCombine: custom.map(({ combine }) => combine).find((given) => typeof given === "boolean"),
            custom,
          };
        }),
      ),
    );
  return { sources, data, parts };
}

/** The keys of a package's name, such as `team["web-shop"].main`. */
function keysOf(name: string): string[] {
  return [...name.matchAll(/\[("(?:[^"\\]|\\.)*")\]|[^.[]+/g)].map(([plain, quoted]) =>
    quoted ? JSON.parse(quoted) : plain,
  );
}

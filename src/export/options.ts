import { declareOptions, type ValuesOf } from "../model/option.js";
import { LIST, oneOf, TEXT } from "../model/option-types.js";

/** From the strictest to the mildest. */
export const ACTIONS = ["deny", "warn", "dryrun"] as const;

export const GATEKEEPER_EXPORT_OPTIONS = declareOptions({
  enforcementAction: {
    type: oneOf(ACTIONS),
    argument: "action",
    help: "the strictest action that a constraint gets; by default failures deny",
  },
  kinds: {
    type: LIST,
    argument: "kinds",
    help: "the kinds, such as Deployment or apps/StatefulSet, for the rules that name none (default: all)",
  },
  excludedNamespaces: {
    type: LIST,
    argument: "names",
    help: "Kubernetes namespaces that no constraint applies to; a name may start or end with *",
  },
  namePrefix: {
    type: TEXT,
    argument: "name",
    help: "starts each template's kind; give each export that shares a cluster its own (default: Policycheck)",
  },
  only: { type: oneOf(["templates", "constraints"]), argument: "part", help: "print only these" },
});

export type GatekeeperExportOptions = ValuesOf<typeof GATEKEEPER_EXPORT_OPTIONS>;

import { finishRuleSets } from "../check/idle.js";
import type { Notice } from "../model/notice.js";
import type { JsonObject } from "../model/value.js";
import { Admitter } from "./admit.js";
import type { Checker } from "./load.js";

/** The top-level fields that other kinds have, so that rules for those kinds also find something to read. */
const OTHER_FIELDS = "command data roleRef rules status stringData subjects type webhooks".split(" ");

const SAMPLE: JsonObject = {
  uid: "sample",
  operation: "CREATE",
  kind: { group: "", version: "v1", kind: "Pod" },
  object: {
    apiVersion: "v1",
    kind: "Pod",
    metadata: { name: "sample" },
    spec: { containers: [{ name: "sample", image: "sample" }] },
    ...Object.fromEntries(OTHER_FIELDS.map((field) => [field, {}])),
  },
};

/**
 * Runs the rules on a made-up Pod. That readies their modules for the first request, and finds the rules that are
 * written for another input. Rules that may use the network are spared, since a call could have effects.
 */
export function tryOut(checkers: readonly Checker[]): Notice[] {
  const offline = checkers.filter(({ origin }) => !origin.options.allowNet?.length);
  const { errors } = new Admitter(offline).judge({ request: SAMPLE });
  const unused = finishRuleSets(offline.flatMap(({ ruleSets }) => ruleSets)).flatMap(({ unused }) => unused.notices);
  const hint = "In the webhook, input is one object and the request is data.policycheck.request";
  return [
    ...errors.map((error) => ({ code: "rule-cannot-run", message: `a sample Pod could not be checked: ${error}` })),
    ...unused
      .filter(({ code }) => code === "needs-combine" || code === "input-mismatch")
      .map((notice) => ({ ...notice, message: `${notice.message.replace(/[^?]$/, "$&.")} ${hint}` })),
  ];
}

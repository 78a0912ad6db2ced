import { EvaluationError } from "../../model/errors.js";
import { objectOf } from "../../model/order.js";
import { isObject, type Value, type ValueObject } from "../../model/value.js";
import type { Builtin, BuiltinContext, Host } from "./builtin.js";
import { oncePerEvaluation } from "./environment.js";
import { assertAllowed, runNetworkJob } from "./network.js";
import type { NetworkReply } from "./network-worker.js";
import { PEM_OPTION, tlsOptions } from "./tls-options.js";

/** One round trip, as builtin_http.go asks for it. A redirect is another. */
type RoundTrip = {
  method: string;
  protocol: string;
  hostname: string;
  port: string;
  path: string;
  headers: Record<string, string>;
  body: string;
  timeout: number;
  serverName: string;
  skipVerify: boolean;
};

/** OPA builds the request and reads the response; the host does the round trips. */
function send(args: readonly Value[], context: BuiltinContext): Value | undefined {
  const [request] = args;
  if (!isObject(request)) return context.callOpa("http.send", args);
  if (typeof request.url === "string" && /^"*unix:/i.test(request.url)) {
    throw new EvaluationError("http.send cannot reach a Unix socket: --allow-net names only hosts");
  }
  const withoutPems = objectOf(Object.entries(request).filter(([option]) => !PEM_OPTION.test(option)));
  return context.callOpa("http.send", [withoutPems], (trip) => roundTrip(trip as RoundTrip, request, context.host));
}

function roundTrip(trip: RoundTrip, options: ValueObject, host: Host): NetworkReply {
  const { serverName, skipVerify, body, timeout, ...target } = trip;
  assertAllowed("http.send", target.hostname, host);
  const tls = { ...tlsOptions(options, host), servername: serverName || undefined, rejectUnauthorized: !skipVerify };
  const limits = [timeout, host.timeout ?? 0].filter((limit) => limit > 0 && Number.isFinite(limit));
  return runNetworkJob({
    request: { ...target, ...tls },
    body,
    timeout: limits.length > 0 ? Math.ceil(Math.min(...limits)) : 0,
  });
}

export const httpSend: Builtin = oncePerEvaluation("http.send", send);

import { UsageError } from "../model/errors.js";
import { declareOptions, type OptionType, type ValuesOf } from "../model/option.js";
import { DURATION, SWITCH, TEXT } from "../model/option-types.js";
import type { Address } from "../serve/listener.js";
import { SETTINGS_OPTIONS } from "./conftest-settings.js";
import { CONFIG_OPTIONS, LOAD_OPTIONS } from "./options.js";

const ADDRESS: OptionType<Address> = {
  fromText(text) {
    const [, bracketed, host = bracketed, port] = /^(?:\[([\da-f:.]+)\]|([\w.-]*)):(\d{1,5})$/i.exec(text) ?? [];
    if (host === undefined || Number(port) > 65_535)
      throw new UsageError("Give HOST:PORT, such as 127.0.0.1:8443, or :8443 for every interface.");
    return { host, port: Number(port) };
  },
};

function countUpTo(most: number): OptionType<number> {
  return {
    fromText(text) {
      if (!/^[1-9]\d*$/.test(text) || Number(text) > most)
        throw new UsageError(`Give a whole number from 1 to ${most}.`);
      return Number(text);
    },
  };
}

/** The API server has filled in an object's namespace, and a trace has nowhere to go. */
const { trace, defaultNamespace, ...LOADING } = LOAD_OPTIONS;

/** These decide what the webhook answers. */
export const ADMISSION_OPTIONS = {
  ...LOADING,
  ...CONFIG_OPTIONS,
  ...SETTINGS_OPTIONS,
  ...declareOptions({
    timeout: { type: DURATION, argument: "duration", help: "the most time for a request, up to 25s (default: 5s)" },
    dryRun: { type: SWITCH, help: "admit everything, and only log and count the findings" },
  }),
};

export const SERVE_OPTIONS = {
  ...ADMISSION_OPTIONS,
  ...declareOptions({
    listen: { type: ADDRESS, argument: "host:port", help: "the address to serve on (default: 127.0.0.1:8443)" },
    tlsCert: { type: TEXT, argument: "file", help: "the server's PEM certificate, which is needed off loopback" },
    tlsKey: { type: TEXT, argument: "file", help: "the PEM key of that certificate" },
    clientCa: { type: TEXT, argument: "file", help: "take reviews only from clients with a certificate from this CA" },
    clientName: { type: TEXT, argument: "name", help: "the common name that the client's certificate must have" },
    cluster: {
      type: SWITCH,
      help: "get what constraints look up from the cluster",
      offHelp: "give constraints only --inventory to look up, and do not run kubectl",
    },
    context: { type: TEXT, argument: "name", help: "the kubeconfig context of the cluster" },
    maxStaleness: {
      type: DURATION,
      argument: "duration",
      help: "how long the copy of the cluster is trusted once updates stop (default: 1m)",
    },
    workers: { type: countUpTo(64), argument: "n", help: "how many processes run policies (default: 2)" },
    maxQueue: { type: countUpTo(100_000), argument: "n", help: "how many requests may wait for one (default: 2048)" },
    shutdownDelay: {
      type: DURATION,
      argument: "duration",
      help: "how long to take new connections after SIGTERM (default: 5s, or 0 on loopback)",
    },
  }),
};

export const EXPORT_WEBHOOK_OPTIONS = {
  ...ADMISSION_OPTIONS,
  ...declareOptions({
    image: { type: TEXT, argument: "reference", help: "the image that you built from policycheck's Dockerfile" },
    certManager: { type: SWITCH, help: "have cert-manager issue and renew the certificate" },
    caBundle: { type: TEXT, argument: "file", help: "the CA of your own certificate, in the Secret policycheck-tls" },
    installNamespace: { type: TEXT, argument: "name", help: "the namespace to run in (default: policycheck)" },
    replicas: { type: countUpTo(100), argument: "n", help: "how many Pods to run (default: 3)" },
  }),
};

export type AdmissionOptions = ValuesOf<typeof ADMISSION_OPTIONS>;
export type ServeOptions = ValuesOf<typeof SERVE_OPTIONS>;
export type ExportWebhookOptions = ValuesOf<typeof EXPORT_WEBHOOK_OPTIONS>;

/** The API server waits at most 30 seconds for a webhook. */
export function requestTimeout({ timeout = 5000 }: AdmissionOptions): number {
  if (timeout > 0 && timeout <= 25_000) return timeout;
  throw new UsageError("--timeout must be over 0 and at most 25s, since the API server waits only 30s");
}

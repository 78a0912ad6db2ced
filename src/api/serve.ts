import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { TLSSocket } from "node:tls";
import { isLoopback } from "../loopback.js";
import { UsageError } from "../model/errors.js";
import { DecisionLog } from "../serve/decision-log.js";
import { kubectlFor } from "../serve/kubectl.js";
import { Listener } from "../serve/listener.js";
import { Metrics, type Reloadable } from "../serve/metrics.js";
import { Mirror } from "../serve/mirror.js";
import { Pool } from "../serve/pool.js";
import { keepLoaded, readSettled } from "../serve/reloader.js";
import { routes } from "../serve/routes.js";
import { type Credentials, clientFault } from "../serve/tls.js";
import type { Snapshot } from "./admission-snapshot.js";
import { requestTimeout, type ServeOptions } from "./serve-options.js";
import { certificateFiles, policyFiles } from "./serve-reloads.js";

/** What the server needs of the process that it runs in. */
export interface ServeContext {
  /** Makes the server drain and end. */
  signal: AbortSignal;
  /** The file descriptor that the decision log goes to. */
  logDescriptor: number;
  say(level: "info" | "notice" | "error", message: string): void;
}

const LONGEST_FLUSH_MS = 2000;

/** Runs the admission webhook until the signal. Throws if the policies, the certificate or the address are wrong at the start. */
export async function serve(options: ServeOptions, { signal, logDescriptor, say }: ServeContext): Promise<void> {
  const { listen = { host: "127.0.0.1", port: 8443 }, clientCa, clientName, context, dryRun } = options;
  const { workers = 2, maxQueue = 2048, maxStaleness = 60_000, cluster = true } = options;
  const timeout = requestTimeout(options);
  // kubectl takes an empty name for the current context, so an unset variable would follow the wrong cluster.
  if (context === "") throw new UsageError("--context is empty");
  if (context !== undefined && !cluster) throw new UsageError("give either --context or --no-cluster, not both");
  const certificates = certificateFiles(options, listen);
  const credentials = certificates && (await readSettled(certificates));

  const metrics = new Metrics();
  const log = new DecisionLog(logDescriptor, (count) => metrics.droppedLogLines.inc(count));
  const onTrouble = (message: string): void => say("error", message);
  const mirror = new Mirror({ kubectl: kubectlFor(context), maxStaleness, onTrouble, onChange: (it) => pool.tell(it) });
  const pool: Pool = new Pool({
    ...{ size: workers, mostWaiting: maxQueue, timeout, dryRun },
    cluster: () => mirror.contents(),
    outage: () => mirror.outage(),
    onLoss(reason) {
      metrics.lostWorkers.inc();
      onTrouble(reason);
    },
  });
  let serving: Snapshot | undefined;
  const unready = (): string | undefined =>
    pool.workers > 0 ? undefined : serving ? "no worker is running" : "the policies and what they look up are loading";
  const listener = new Listener(
    routes({
      review: (body, patience) => pool.review(body, patience),
      stranger: ({ socket }) => (clientCa === undefined ? undefined : clientFault(socket as TLSSocket, clientName)),
      isDraining: () => signal.aborted,
      log: (line) => log.add(line),
      ...{ unready, metrics },
    }),
    credentials?.loaded,
  );
  metrics.follow("ready", "1 while the server takes requests.", () => !unready() && !signal.aborted);
  metrics.follow("workers", "Worker processes that are running.", () => pool.workers);
  metrics.follow("waiting_requests", "Requests that wait for a worker.", () => pool.waiting);
  metrics.follow("inventory_stale", "1 while the copy of the cluster is out of date.", () => !!mirror.outage());

  async function usePolicies(snapshot: Snapshot): Promise<void> {
    const { revision, lookups, ruleIds, notices } = snapshot;
    if (revision === serving?.revision) return;
    if (cluster) await mirror.add(lookups);
    await pool.replace(snapshot, revision);
    if (cluster) mirror.keepOnly(lookups);
    serving = snapshot;
    metrics.serving(revision, ruleIds);
    for (const notice of notices) say("notice", notice);
    const rules = `${ruleIds.length} ${ruleIds.length === 1 ? "rule" : "rules"}`;
    say("info", `serving ${rules}, revision ${revision}${dryRun ? ", as a dry run" : ""}`);
  }

  const reporter = (subject: Reloadable) => (error?: Error) => {
    metrics.reloaded(subject, error === undefined);
    const isFirst = subject === "policies" && !serving;
    const effect = isFirst
      ? "not ready (to run without a cluster, add --no-cluster and --inventory)"
      : `kept the last good ${subject}`;
    if (error) onTrouble(`${effect}: ${error.message}`);
  };

  try {
    say("info", `listening on ${await listener.listen(listen, ({ message }) => onTrouble(message))}`);
    if (certificates && credentials) {
      let current = credentials.loaded;
      const use = (loaded: Credentials): void => {
        listener.useCredentials(loaded);
        current = loaded;
      };
      metrics.follow("certificate_expiry_timestamp_seconds", "When the certificate ends.", () => current.expires);
      void keepLoaded({ ...certificates, use, report: reporter("certificate") }, credentials, signal);
    }
    const policies = policyFiles(options, signal);
    const first = await readSettled(policies);
    void keepLoaded({ ...policies, use: usePolicies, report: reporter("policies") }, first, signal);
    if (!signal.aborted) await once(signal, "abort");
    say("info", "shutting down");
    // Kubernetes sends SIGTERM before every API server has stopped using the Pod.
    await sleep(options.shutdownDelay ?? (isLoopback(listen.host) ? 0 : 5000));
    await listener.close(timeout + 1000);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    mirror.stop();
    pool.stop();
    await log.flush(LONGEST_FLUSH_MS);
  }
}

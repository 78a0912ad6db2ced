import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "js-yaml";
import { expect, onTestFinished, test } from "vitest";
import { send } from "../../scripts/webhook/client.mjs";
import { freePort, makeCertificate, startProgram, waitFor } from "../../scripts/webhook/processes.mjs";
import { pod, startServer } from "../serve/support.js";
import { folder, root } from "../support/command.js";

const ALERTS = join(root, "monitoring/alerts.yaml");
const { groups } = load(readFileSync(ALERTS, "utf8")) as { groups: { rules: { alert: string; expr: string }[] }[] };
const rules = groups.flatMap((group) => group.rules);

function promtool(args: string[], input = ""): void {
  const { status, stdout, stderr } = spawnSync("promtool", args, { input, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
}

/** For each alert, one sample a minute of series that are healthy for 20 minutes and then are not. */
const TROUBLES: Record<string, Record<string, string>> = {
  PolicycheckDown: { policycheck_ready: "1x20" },
  PolicycheckReplicaUnready: { policycheck_ready: "1x20 0x40" },
  PolicycheckReloadFailed: { 'policycheck_last_reload_successful{subject="policies"}': "1x20 0x40" },
  PolicycheckCannotCheck: {
    'policycheck_admission_requests_total{outcome="error"}': "0x20 1+1x40",
    'policycheck_admission_refusals_total{reason="busy"}': "0x60",
  },
  PolicycheckDenialsHigh: {
    'policycheck_admission_requests_total{outcome="allowed"}': "0+100x60",
    'policycheck_admission_requests_total{outcome="denied"}': "0+8x20 200+40x40",
  },
  PolicycheckSlow: {
    'policycheck_admission_duration_seconds_bucket{le="1"}': "0+100x20 2090+90x40",
    'policycheck_admission_duration_seconds_bucket{le="5"}': "0+100x60",
    'policycheck_admission_duration_seconds_bucket{le="+Inf"}': "0+100x60",
  },
  PolicycheckInventoryStale: { policycheck_inventory_stale: "0x20 1x40" },
  PolicycheckLosingWorkers: { policycheck_lost_workers_total: "0x10 1x10 2+1x40" },
  PolicycheckCertificateExpiring: { policycheck_certificate_expiry_timestamp_seconds: `${7 * 86400 + 25 * 60}x60` },
};

test("each alert is silent while all is well, and fires in its trouble", () => {
  expect(Object.keys(TROUBLES)).toEqual(rules.map(({ alert }) => alert));
  const tests = Object.entries(TROUBLES).map(([alert, series]) => ({
    interval: "1m",
    input_series: Object.entries(series).map(([name, values]) => ({ series: name, values })),
    promql_expr_test: [19, 55].map((minute) => ({
      expr: `count(ALERTS{alertname="${alert}", alertstate="firing"})`,
      eval_time: `${minute}m`,
      exp_samples: minute < 20 ? [] : [{ labels: "{}", value: 1 }],
    })),
  }));
  const path = folder({ "tests.json": JSON.stringify({ rule_files: [ALERTS], tests }) });
  promtool(["check", "rules", ALERTS]);
  promtool(["test", "rules", join(path, "tests.json")]);
});

test("Prometheus scrapes the server, and has data for every query of the dashboard and the alerts", async () => {
  const scratch = folder();
  const { cert, key } = makeCertificate(scratch, "webhook");
  const server = await startServer(["-p", "policy/rules.rego", `--tls-cert=${cert}`, `--tls-key=${key}`], {
    cwd: join(root, "test/serve/fixtures"),
    client: { ca: readFileSync(cert) },
  });
  const { text: metrics } = await server.get("/metrics");
  promtool(["check", "metrics"], metrics);

  const job = { job_name: "policycheck", scheme: "https", tls_config: { ca_file: cert } };
  const scraping = [{ ...job, static_configs: [{ targets: [new URL(server.url).host] }] }];
  const config = { global: { scrape_interval: "1s" }, rule_files: [ALERTS], scrape_configs: scraping };
  writeFileSync(join(scratch, "prometheus.yml"), JSON.stringify(config));
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", `--web.listen-address=${address}`];
  const prometheus = startProgram(["prometheus", ...flags], join(scratch, "log"), { cwd: scratch });
  onTestFinished(async () => void (await prometheus.stop()));

  const { panels } = JSON.parse(readFileSync(join(root, "monitoring/dashboard.json"), "utf8"));
  const shown: string[] = panels.flatMap(({ targets }: { targets: { expr: string }[] }) =>
    targets.map(({ expr }) => expr),
  );
  const watched = rules.flatMap(({ expr }) => expr.match(/policycheck_\w+(\{.*?\})?/g) ?? []);
  expect(Math.min(shown.length, watched.length)).toBeGreaterThan(10);
  for (const expression of [...shown, ...watched]) {
    const query = expression.replaceAll("$job", "policycheck").replace(/\$__(rate_interval|range)/g, "1m");
    await waitFor(`data for ${query}`, async () => {
      await server.review(pod("web", { privileged: true, labels: { staged: "yes" } }));
      const { text } = await send(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
      return JSON.parse(text).data.result.some(({ value }: { value: [number, string] }) => value[1] !== "NaN");
    });
  }
});

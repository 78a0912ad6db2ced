import { defineConfig } from "vitest/config";

/** The tests that need a kube-apiserver, etcd and Prometheus. */
export default defineConfig({
  test: { include: ["test/cluster/*.cluster.ts"], testTimeout: 300_000, hookTimeout: 300_000, maxWorkers: 1 },
});

import { defineConfig } from "vitest/config";

/** Installs from source, which need the registry and Go, and take minutes. */
export default defineConfig({
  test: { include: ["test/package/*.install.ts"], testTimeout: 1_200_000, hookTimeout: 1_200_000 },
});

import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, transformSync } from "esbuild";
import { deferModules } from "./defer-modules.mjs";
import { COMPILER_SOURCES, dist, hashOf, root } from "./files.mjs";
import { opaVersion } from "./go.mjs";
import { licenceText } from "./licences.mjs";

/**
 * The SDK loads these two for its own built-ins, which never run here. Leaving them out of the bundle
 * saves more time than a whole small check takes.
 * @type {import("esbuild").Plugin}
 */
const withoutSdkBuiltins = {
  name: "without-sdk-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^(yaml|sprintf-js)$/ }, ({ path, importer }) =>
      importer.includes("opa-wasm") ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = {};" }));
  },
};

/**
 * commander loads this for a feature that we do not use, and it brings in Node's streams and sockets.
 * @type {import("esbuild").Plugin}
 */
const withoutCommanderProcesses = {
  name: "without-commander-processes",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "unused" } : undefined,
    );
  },
};

/**
 * A CommonJS bundle has `require` already, and node:module brings in the ES module loader.
 * @type {import("esbuild").Plugin}
 */
const withOwnRequire = {
  name: "with-own-require",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:module$/ }, ({ path }) => ({ path, namespace: "own-require" }));
    bundler.onLoad({ filter: /./, namespace: "own-require" }, () => ({
      contents: "export const createRequire = () => (name) => require(name);",
    }));
  },
};

const COMMONJS_NAMES = { "import.meta.filename": "__filename", "import.meta.url": "undefined" };

/**
 * Makes the command quick to read and to start. Names are kept, since a bug report shows them.
 * @param {string} path
 */
function wrapForLauncher(path) {
  const deferred = deferModules(readFileSync(path, "utf8"));
  const { code } = transformSync(deferred, { minifyWhitespace: true, lineLimit: 200, target: "node20" });
  // esbuild escapes what is not ASCII, but for comments, patterns and tagged templates, where the same escape serves.
  const escaped = (/** @type {string} */ character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(path, `(function (require, __filename) {${code.replace(/[\u0080-\uffff]/g, escaped)}\n})`);
}

/** Bundles the library and the command. Dependencies that are loaded on demand stay outside. */
export async function buildBundles() {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const facts = { version, opa: opaVersion, toolchain: hashOf(COMPILER_SOURCES) };
  const define = Object.fromEntries(
    Object.entries(facts).map(([name, text]) => [`BUILD.${name}`, JSON.stringify(text)]),
  );
  /** @type {import("esbuild").BuildOptions} */
  const shared = {
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    target: "node20",
    metafile: true,
    logLevel: "warning",
    plugins: [withoutSdkBuiltins, withoutCommanderProcesses],
  };
  const results = await Promise.all([
    build({ ...shared, define, entryPoints: ["src/index.ts"], format: "esm", outfile: "dist/index.js" }),
    build({
      ...shared,
      define: { ...define, ...COMMONJS_NAMES },
      plugins: [...shared.plugins, withOwnRequire],
      entryPoints: {
        command: "src/cli/main.ts",
        worker: "src/api/worker.ts",
        "export-gatekeeper": "src/api/export-gatekeeper.ts",
        webhook: "src/api/webhook.ts",
        "serve-worker": "src/api/serve-worker.ts",
      },
      format: "cjs",
      outdir: "dist",
      outExtension: { ".js": ".cjs" },
    }),
    build({
      ...shared,
      define: COMMONJS_NAMES,
      plugins: [withOwnRequire],
      entryPoints: { shell: "src/input/dockerfile/shell.ts", share: "src/share/index.ts" },
      format: "cjs",
      minify: true,
      outdir: "dist",
      outExtension: { ".js": ".cjs" },
    }),
  ]);
  wrapForLauncher(join(dist, "command.cjs"));
  await build({
    ...shared,
    define: { COMMAND_HASH: JSON.stringify(hashOf([join(dist, "command.cjs")])) },
    banner: { js: "#!/usr/bin/env node" },
    entryPoints: ["src/cli/launch.ts"],
    format: "cjs",
    outfile: "dist/policycheck.cjs",
  });
  chmodSync(join(dist, "policycheck.cjs"), 0o755);

  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packages = new Map(inputs.flatMap((input) => [...input.matchAll(/^.*node_modules\/((?:@[^/]+\/)?[^/]+)/g)]));
  const texts = [...packages].map(([folder, name]) => licenceText(name, join(root, folder)));
  writeFileSync(join(dist, "licenses", "javascript.txt"), texts.join("\n"));
}

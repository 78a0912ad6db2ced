import { accessSync, constants, readdirSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { lazyDependency } from "../../assets.js";
import { withSlashes } from "../../input/walk.js";
import { isLoopback } from "../../loopback.js";
import { InputError } from "../../model/errors.js";
import { Repository } from "../repository.js";
import { Kustomizations } from "./kustomization.js";

const net = lazyDependency<typeof import("node:net")>("node:net");

/**
 * Go uses no proxy for a loopback address, so Kustomize would fetch a file from one unseen. This writes a git hook into
 * the folder `hooks`, which fails the checkout of a remote base that names such a host, unless `allows` agrees.
 * It gives the function that ends the watch.
 */
export async function watchCheckouts(hooks: string, allows: (host: string) => boolean): Promise<() => void> {
  const server = net().createServer({ allowHalfOpen: true }, (hook) => {
    let checkout = "";
    hook.setEncoding("utf8").on("error", () => {});
    hook.on("data", (text) => (checkout += text));
    hook.on("end", () => {
      try {
        hook.end(hostsNamedIn(checkout).filter(isLoopback).every(allows) ? "allowed" : "");
      } catch {
        // A checkout that cannot be read is not allowed.
        hook.end();
      }
    });
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(0, "127.0.0.1", resolve));
  try {
    writeHook(join(hooks, "post-checkout"), (server.address() as AddressInfo).port);
  } catch {
    server.close();
    throw new InputError("a remote base needs a temporary folder in which programs may run; set TMPDIR to one");
  }
  return () => void server.close();
}

/** The hook sends its working folder, and fails unless it gets an answer. */
function writeHook(path: string, port: number): void {
  const script = `process.exitCode = 1;
    net.connect(${port}, "127.0.0.1").end(process.cwd()).on("data", () => { process.exitCode = 0; });`;
  const node = withSlashes(process.execPath).replaceAll("'", "'\\''");
  writeFileSync(path, `#!/bin/sh\nexec '${node}' -e '${script}'\n`, { mode: 0o700 });
  // Git would skip a hook that it cannot run.
  accessSync(path, constants.X_OK);
}

/** The hook is not told which folder of the checkout is the base, so every kustomization in it counts. */
function hostsNamedIn(checkout: string): string[] {
  const all = new Kustomizations(new Repository(checkout, []));
  const hostsFrom = (folder: string): string[] => [
    ...(all.in(folder)?.remotes ?? []).map(({ host }) => host),
    ...readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? hostsFrom(join(folder, entry.name)) : [],
    ),
  ];
  return hostsFrom(checkout);
}

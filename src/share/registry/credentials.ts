import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { decodeText } from "../../input/decode.js";
import { UsageError } from "../../model/errors.js";
import { runProgram } from "../../user-program.js";
import type { Transfer } from "../transfer.js";

export interface Credentials {
  username?: string | undefined;
  password?: string | undefined;
  /** An OAuth refresh token, which the registry's token service takes in place of a password. */
  identitytoken?: string | undefined;
  /** A bearer token that the registry takes as it is. */
  registrytoken?: string | undefined;
}

interface DockerConfig {
  auths?: Record<string, (Credentials & { auth?: string }) | null>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
}

/** What `docker login` has stored for a registry. The object is empty when there is nothing. */
export async function credentialsFor(host: string, transfer: Transfer): Promise<Credentials> {
  const { DOCKER_CONFIG, HOME } = transfer.env;
  const file = join(DOCKER_CONFIG || join(HOME || homedir(), ".docker"), "config.json");
  const { auths, credHelpers, credsStore } = readConfig(file);
  const server = host === "docker.io" ? "https://index.docker.io/v1/" : host;
  const helper = credHelpers?.[server] || credsStore;
  const helped = helper ? await askHelper(helper, server, transfer) : undefined;
  if (helped) return helped;
  // conftest turns localhost into 127.0.0.1 before it looks, so a login under either name counts.
  const hostOf = (key: string): string =>
    key.replace(/^https?:\/\/|\/.*$/g, "").replace(/^localhost\b(?!\.|-)/, "127.0.0.1");
  const entry = auths?.[server] ?? Object.entries(auths ?? {}).find(([key]) => hostOf(key) === hostOf(server))?.[1];
  if (!entry?.auth) return entry ?? {};
  const [, username, password] = /^([^:]*):(.*)$/s.exec(Buffer.from(`${entry.auth}`, "base64").toString()) ?? [];
  if (password === undefined) throw new UsageError(`the auth of ${host} is not user:password in base64`, { file });
  return { ...entry, username, password };
}

function readConfig(file: string): DockerConfig {
  const text = existsSync(file) ? decodeText(readFileSync(file)) : "";
  try {
    return JSON.parse(text.trim() || "{}") ?? {};
  } catch {
    // The parser's own message would quote the file.
    throw new UsageError("Docker's configuration is not valid JSON", { file });
  }
}

async function askHelper(name: string, server: string, { env, signal }: Transfer): Promise<Credentials | undefined> {
  const program = `docker-credential-${name}`;
  if (!/^[\w.-]+$/.test(name)) throw new UsageError(`${JSON.stringify(name)} is not the name of a credential helper`);
  const { failure, stdout } = await runProgram(program, ["get"], { env, signal, input: server });
  if (failure?.cause === "missing") throw new UsageError(`it needs ${program}, which is not on PATH`);
  if (failure && /credentials not found/i.test(`${stdout}`)) return undefined;
  try {
    const { Username, Secret } = JSON.parse(`${stdout}`);
    if (!failure && !Secret) return undefined;
    if (!failure) return Username === "<token>" ? { identitytoken: Secret } : { username: Username, password: Secret };
  } catch {
    // What a helper prints may hold a secret, so the error below does not show it.
  }
  throw new UsageError(`${program} failed; to see why, run: echo ${server} | ${program} get`);
}

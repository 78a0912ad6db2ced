import { readFileSync } from "node:fs";
import type { RequestOptions } from "node:https";
import { lazyDependency } from "../../assets.js";
import { EvaluationError } from "../../model/errors.js";
import type { ValueObject } from "../../model/value.js";
import type { Host } from "./builtin.js";

const loadTls = lazyDependency<typeof import("node:tls")>("node:tls");

/** Options that carry keys and certificates. The host reads them, as OPA's code has no files and no environment. */
export const PEM_OPTION = /^tls_(?:(?:ca_cert|client_cert|client_key)(?:_file|_env_variable)?|use_system_certs)$/;

/** Node's form of a request's `tls_` options. One that cannot be honoured ends the evaluation. */
export function tlsOptions(request: ValueObject, host: Host): RequestOptions {
  const authorities = readPems(request, "tls_ca_cert", host).map((pem) => pem.replaceAll("\\n", "\n"));
  const certificates = readPems(request, "tls_client_cert", host);
  const keys = readPems(request, "tls_client_key", host);
  if (certificates.length > 1 || certificates.length !== keys.length) {
    throw new EvaluationError("http.send needs one tls_client_cert option and one tls_client_key option, or neither");
  }
  const { tls_use_system_certs: trustsSystem = false } = request;
  if (typeof trustsSystem !== "boolean") throw new EvaluationError("http.send: tls_use_system_certs must be a boolean");
  const ca =
    authorities.length === 0 ? undefined : [...authorities, ...(trustsSystem ? loadTls().rootCertificates : [])];
  return { ca, cert: certificates[0], key: keys[0] };
}

function readPems(request: ValueObject, stem: string, { env }: Host): string[] {
  const readers: Record<string, (setting: string) => string | undefined> = {
    [stem]: (pem) => pem,
    [`${stem}_file`]: readFile,
    [`${stem}_env_variable`]: (name) => env?.[name],
  };
  return Object.entries(readers).flatMap(([option, read]) => {
    const setting = request[option];
    if (setting === undefined || setting === "") return [];
    if (typeof setting !== "string") throw new EvaluationError(`http.send: ${option} must be a string`);
    const pem = read(setting);
    if (pem?.includes("-----BEGIN ")) return [pem];
    throw new EvaluationError(`http.send: ${option}${option === stem ? "" : ` (${setting})`} holds no PEM data`);
  });
}

function readFile(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw new EvaluationError(`http.send cannot read a TLS file: ${(error as Error).message}`);
  }
}

import { constants, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext, type SecureContextOptions, type TLSSocket } from "node:tls";
import { decodeText } from "../input/decode.js";
import { fileError } from "../input/file-system.js";
import { UsageError } from "../model/errors.js";

export interface TlsFiles {
  tlsCert: string;
  tlsKey: string;
  clientCa?: string | undefined;
}

export interface Credentials {
  context: SecureContextOptions;
  /** In seconds since 1970. */
  expires: number;
}

/** Throws a `UsageError` that names the file, so that a half-replaced pair never takes the place of a good one. */
export function readCredentials({ tlsCert, tlsKey, clientCa }: TlsFiles): Credentials {
  const [cert, key] = [read(tlsCert), read(tlsKey)];
  const { validTo } = firstCertificate(cert, tlsCert);
  const context: SecureContextOptions = {
    cert,
    key,
    ca: clientCa === undefined ? undefined : readCertificates(clientCa),
    minVersion: "TLSv1.2",
    // A resumed session would skip the check of the client's certificate against the present CA.
    secureOptions: constants.SSL_OP_NO_TICKET,
  };
  try {
    createSecureContext(context);
  } catch (error) {
    const reason = `this is not the unencrypted PEM key of ${tlsCert} (${(error as Error).message})`;
    throw new UsageError(reason, { file: tlsKey });
  }
  return { context, expires: Date.parse(validTo) / 1000 };
}

/** The PEM certificates in a file, without any key that lies beside them. */
export function readCertificates(file: string): string {
  const blocks = read(file).match(/-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g) ?? [""];
  return blocks.map((block) => firstCertificate(block, file).toString()).join("");
}

const commonNames = new WeakMap<TLSSocket, unknown>();

/** Why a client is not the API server, if it is not. */
export function clientFault(socket: TLSSocket, clientName: string | undefined): string | undefined {
  if (!commonNames.has(socket)) {
    const { subject } = socket.getPeerCertificate();
    commonNames.set(socket, socket.authorized && subject ? (subject.CN ?? "") : undefined);
  }
  const name = commonNames.get(socket);
  if (name === undefined) return "this needs a client certificate from the CA in --client-ca";
  return clientName === undefined || name === clientName ? undefined : "the client certificate is for another name";
}

function firstCertificate(text: string, file: string): X509Certificate {
  try {
    return new X509Certificate(text);
  } catch {
    throw new UsageError("this is not a PEM certificate", { file });
  }
}

function read(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    throw new UsageError(fileError(error, file).reason, { file });
  }
}

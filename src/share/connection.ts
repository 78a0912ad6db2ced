import { existsSync, readFileSync } from "node:fs";
import type { RequestOptions } from "node:https";
import { BlockList, isIP } from "node:net";
import { createSecureContext, rootCertificates, type SecureContext } from "node:tls";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { isLoopback } from "../loopback.js";
import { memoised } from "../model/collections.js";
import { UsageError } from "../model/errors.js";
import type { Environment } from "../policy/options.js";

/** Where Linux systems keep the authorities that they trust. Node has only its own list, without a company's. */
const SYSTEM_AUTHORITIES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"];

/** The proxy and the trusted authorities for a URL, as the usual variables set them. */
export function connectionTo(url: URL, env: Environment, signal: AbortSignal): RequestOptions {
  const proxy = proxyFor(url, env);
  if (url.protocol === "http:") return { agent: proxy && new HttpProxyAgent(proxy, { signal }) };
  const files = [env.SSL_CERT_FILE || SYSTEM_AUTHORITIES.find(existsSync), env.NODE_EXTRA_CA_CERTS];
  const tls = { secureContext: trusting(files.filter(Boolean).join("\0")) };
  return { ...tls, agent: proxy && new HttpsProxyAgent(proxy, { ...tls, signal }) };
}

const trusting = memoised((files: string): SecureContext => {
  const added = files.split("\0").flatMap((file) => (file ? [readFileSync(file)] : []));
  return createSecureContext({ ca: [...rootCertificates, ...added] });
});

function proxyFor(url: URL, env: Environment): URL | undefined {
  const name = url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const proxy = env[name] || env[name.toLowerCase()];
  const exempt = (env.NO_PROXY || env.no_proxy || "").toLowerCase().split(/[\s,]+/);
  if (!proxy || isLoopback(url.hostname) || exempt.some((entry) => entry && covers(entry, url))) return undefined;
  const full = proxy.includes("://") ? proxy : `http://${proxy}`;
  if (!/^https?:/i.test(full) || !URL.canParse(full)) throw new UsageError(`${name} must be an http or https URL`);
  return new URL(full);
}

/** As in Go, an entry of NO_PROXY is `*`, a network, or a name with all the names under it and perhaps a port. */
function covers(entry: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const [network = "", bits] = entry.split("/");
  if (bits !== undefined) {
    const family = isIP(network) === 6 ? "ipv6" : "ipv4";
    if (!isIP(network) || !/^\d+$/.test(bits) || Number(bits) > (family === "ipv6" ? 128 : 32)) return false;
    const list = new BlockList();
    list.addSubnet(network, Number(bits), family);
    return list.check(host, family);
  }
  const [, name = entry, port] = /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  return name === "*" || name === host || host.endsWith(name.replace(/^\*?\.?/, "."));
}

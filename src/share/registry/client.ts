import { isLoopback } from "../../loopback.js";
import { PolicyError } from "../../model/errors.js";
import { nextUrl, type Request, type Response, send, statusText } from "../http.js";
import { type Transfer, withoutSecrets } from "../transfer.js";
import { type Credentials, credentialsFor } from "./credentials.js";
import type { Reference } from "./reference.js";

const MOST_TOKEN_BYTES = 1024 * 1024;

/** One repository of a registry. It logs in when the registry first asks, and again when a token runs out. */
export class Registry {
  readonly #base: URL;
  #credentials: Promise<Credentials> | undefined;
  #authorization: string | undefined;
  readonly #secrets: (string | undefined)[] = [];

  constructor(
    private readonly reference: Reference,
    private readonly actions: "pull" | "pull,push",
    private readonly transfer: Transfer,
  ) {
    const host = reference.host === "docker.io" ? "registry-1.docker.io" : reference.host;
    const tls = transfer.tls ?? !isLoopback(new URL(`https://${host}`).hostname);
    this.#base = new URL(`${tls ? "https" : "http"}://${host}/v2/${reference.name}/`);
  }

  /** `target` is a path within the repository, or a URL that the registry gave. */
  async send(target: string | URL, request: Request = {}): Promise<Response> {
    const url = new URL(target, this.#base);
    const isOwn = ({ origin }: URL): boolean => origin === this.#base.origin;
    const attempt = (): Promise<Response> =>
      send(url, { ...request, authorization: isOwn(url) ? this.#authorization : undefined }, this.transfer);
    const response = await attempt();
    // A host that the registry only points to may not ask for its credentials.
    if (response.status !== 401 || !isOwn(response.url)) return response;
    return (await this.#logIn(response.headers["www-authenticate"] ?? "")) ? attempt() : response;
  }

  /** As `send`, but any answer other than success is an error. */
  async expect(target: string | URL, request: Request = {}): Promise<Response> {
    const response = await this.send(target, request);
    if (response.status >= 300) throw await this.#refusal(response);
    return response;
  }

  async #logIn(challenge: string): Promise<boolean> {
    this.#credentials ??= credentialsFor(this.reference.host, this.transfer);
    const { username = "", password, identitytoken, registrytoken } = await this.#credentials;
    const login = password ? Buffer.from(`${username}:${password}`).toString("base64") : undefined;
    const basic = login && `Basic ${login}`;
    this.#secrets.push(password, login, identitytoken, registrytoken);
    if (!/(^|, *)bearer /i.test(challenge)) this.#authorization = basic;
    else this.#authorization = `Bearer ${registrytoken || (await this.#token(challenge, basic, identitytoken))}`;
    return this.#authorization !== undefined;
  }

  async #token(challenge: string, basic: string | undefined, refreshToken: string | undefined): Promise<string> {
    const field = (name: string): string | undefined =>
      new RegExp(`[ ,]${name}=(?:"([^"]*)"|([^ ,]+))`, "i").exec(challenge)?.slice(1).join("");
    const url = nextUrl(field("realm") ?? "", this.#base);
    const scope = `repository:${this.reference.name}:${this.actions}`;
    const service = field("service");
    const fields = new URLSearchParams({ ...(service && { service }), scope });
    let request: Request = { authorization: basic };
    if (refreshToken) {
      const grant = new URLSearchParams({
        grant_type: "refresh_token",
        refresh_token: refreshToken,
        client_id: "policycheck",
      });
      const headers = { "content-type": "application/x-www-form-urlencoded" };
      request = { method: "POST", headers, body: Buffer.from(`${fields}&${grant}`), isSecret: true };
    } else for (const [name, value] of fields) url.searchParams.append(name, value);
    const response = await send(url, { ...request, mostBytes: MOST_TOKEN_BYTES }, this.transfer);
    if (response.status !== 200) throw await this.#refusal(response);
    const granted = jsonOf<{ token?: unknown; access_token?: unknown }>(response.body);
    const token = granted?.token || granted?.access_token;
    if (typeof token !== "string" || !/^[!-~]+$/.test(token)) throw new PolicyError(`${url.host} gave no token`);
    this.#secrets.push(token);
    return token;
  }

  async #refusal(response: Response): Promise<PolicyError> {
    const said = jsonOf<{ errors?: { message?: unknown }[] }>(response.body)?.errors?.[0]?.message;
    const parts = [statusText(response)];
    if (typeof said === "string") parts.push(` (${withoutSecrets(said, this.#secrets).slice(0, 200)})`);
    if (response.status === 401 || response.status === 403) {
      const { password, identitytoken, registrytoken } = (await this.#credentials) ?? {};
      const cause = password || identitytoken || registrytoken ? "the stored login was refused" : "no login is stored";
      parts.push(`; ${cause}: run \`docker login ${this.reference.host}\``);
    }
    if (response.status === 400 && /HTTPS/.test(`${response.body}`)) parts.push("; it speaks TLS, so pass --tls");
    return new PolicyError(parts.join(""));
  }
}

/** Undefined for a body that is not JSON. Its shape is the server's word, so the caller checks what it reads. */
export function jsonOf<Shape>(body: Buffer): Shape | undefined {
  try {
    return JSON.parse(body.toString()) ?? undefined;
  } catch {
    return undefined;
  }
}

import { lazyDependency } from "./assets.js";

const crypto = lazyDependency<typeof import("node:crypto")>("node:crypto");

export function sha256(content: string | Uint8Array, encoding: "hex" | "base64" = "hex"): string {
  return crypto().createHash("sha256").update(content).digest(encoding);
}

import { askOpa } from "../toolchain/opa.js";
import type { RegoSource } from "../toolchain/protocol.js";

/** Rego as `opa fmt` writes it, in the version that it has. `migrate` rewrites v0 so that it is valid v1 too. */
export function formatRego(source: RegoSource, { migrate = false }: { migrate?: boolean | undefined }): string {
  return askOpa("format", { source, migrate });
}

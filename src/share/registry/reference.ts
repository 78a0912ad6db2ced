import { UsageError } from "../../model/errors.js";

export interface Reference {
  host: string;
  name: string;
  tag: string;
  digest: string | undefined;
}

/** The grammar of the OCI distribution specification. */
const REFERENCE =
  /^([a-zA-Z\d.-]+(?::\d+)?|\[[\da-fA-F:]+\](?::\d+)?)\/([a-z\d]+(?:(?:[._/]|__|-+)[a-z\d]+)*)(?::(\w[\w.-]{0,127}))?(?:@(sha256:[\da-f]{64}|sha512:[\da-f]{128}))?$/;

export function parseReference(text: string): Reference {
  const [, host, name, tag = "latest", digest] = REFERENCE.exec(text) ?? [];
  if (host && name && URL.canParse(`https://${host}`)) return { host, name, tag, digest };
  if (/^[^/]*@/.test(text)) throw new UsageError("a registry's credentials come from `docker login`, not the address");
  throw new UsageError("expected <registry>/<name in lower case>, perhaps with :<tag> or @sha256:<digest>");
}

/** The registries that conftest knows without `oci://`. */
export const REGISTRY_ADDRESS =
  /^(([\w.-]+\.)?(azurecr\.io|gcr\.io|pkg\.dev|dkr\.ecr\.[\w-]+\.amazonaws\.com)|registry\.gitlab\.com|quay\.io|(localhost|127\.0\.0\.1|\[::1\]):\d+)\//i;

export const GIT_HOST_ADDRESS = /^(github\.com|gitlab\.com|bitbucket\.org)\//;

/** Whether a text names something to download, as opposed to a path. */
export function isAddress(text: string): boolean {
  // Most paths have neither sign, and compiling these patterns would take a hundredth of a short run.
  if (!text.includes(":") && !text.includes(".")) return false;
  const hasScheme = /^(?!file:)[a-z][a-z\d+]+(::|:\/\/)|^git@[^/]+:/i.test(text);
  return hasScheme || GIT_HOST_ADDRESS.test(text) || REGISTRY_ADDRESS.test(text);
}

/** The parameters that say what to download. Any other may be a credential, as in a signed URL. */
const PUBLIC_PARAMETER = /^(ref|depth|archive|checksum|filename)=/;

/** The second form is a password with a `/` in it, which a port is not. */
const LOGIN_IN_URL = /(:\/\/)(?!git@)(?:[^/]*|[^/:[]*:(?!\d+\/)[^@]*)@/;
const BARE_LOGIN = /^((?:\w+::)?)[^/:@]+:(?![:/])[^/@]*@/;

/** An address without its credentials, for output and for the lock file. */
export function shownAddress(address: string): string {
  const [place = "", ...query] = address.replace(LOGIN_IN_URL, "$1").replace(BARE_LOGIN, "$1").split("?");
  if (query.length === 0) return place;
  const parameters = query.join("?").split("&");
  const shown = parameters.map((each) =>
    PUBLIC_PARAMETER.test(each) ? each : each.replace(/(?<==).*|^[^=]*$/s, "***"),
  );
  return `${place}?${shown.join("&")}`;
}

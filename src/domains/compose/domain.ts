import { withSlashes } from "../../input/walk.js";
import type { Document } from "../../model/document.js";
import { isObject, type Json, type JsonObject, valueAt } from "../../model/value.js";
import type { Domain, Infrastructure } from "../domain.js";
import { hideNamedSecret, urlPasswordSpans } from "../named-secrets.js";

const COMPOSE_FILES: Infrastructure = { noun: "Compose files" };
const FILE_NAME = /(^|\/)(docker-)?compose([.-][^/]*)?\.ya?ml$/i;
const TOP_LEVEL_KEY = /^(version|name|include|services|networks|volumes|secrets|configs|models|x-.*)$/;
/** An override file may have no image, so any of the keys that rules read will do. */
const SERVICE_KEY =
  /^(image|build|extends|privileged|cap_add|security_opt|network_mode|pid|ipc|volumes|environment|ports)$/;

export const compose: Domain = {
  name: "compose",
  recognises: ({ value }) => isCompose(value),
  identify: ({ value }) => (isCompose(value) ? COMPOSE_FILES : undefined),
  identifyFile: (path) => (FILE_NAME.test(withSlashes(path)) ? COMPOSE_FILES : undefined),
  formats: ["json", "yaml"],
  signs: /^services:\s*\n(?:[ \t#].*\n|\r?\n){0,50}?[ \t]+(?:image|build):/m,
  resourceAt: (_, [key, name]) =>
    key === "services" && name !== undefined ? { name: `service ${name}`, root: [key, name] } : undefined,
  secrets: {
    inText(text, documents, add) {
      const services = documents.flatMap(({ value }) => (isCompose(value) ? servicesOf(value) : []));
      for (const [name, value] of services.flatMap(variablesOf)) hideNamedSecret(name, value, add);
      return services.length > 0 ? urlPasswordSpans(text) : [];
    },
  },
};

/** Other tools' files have `services` too, but beside keys that Compose would refuse. */
function isCompose(value: Document["value"]): boolean {
  return (
    isObject(value) &&
    isObject(value.services) &&
    Object.keys(value).every((key) => TOP_LEVEL_KEY.test(key)) &&
    servicesOf(value).some((service) => Object.keys(service).some((key) => SERVICE_KEY.test(key)))
  );
}

function servicesOf(file: Json): JsonObject[] {
  return Object.values(valueAt(file, ["services"]) as JsonObject).filter((service) => isObject(service));
}

function variablesOf(service: JsonObject): [name: string, value: Json | undefined][] {
  return [service.environment, valueAt(service, ["build", "args"])].flatMap((given) => {
    if (!Array.isArray(given)) return isObject(given) ? Object.entries(given) : [];
    return given.map((entry): [string, Json | undefined] => {
      const [, name = "", value] = /^([^=]*)=(.*)/s.exec(String(entry)) ?? [];
      return [name, value];
    });
  });
}

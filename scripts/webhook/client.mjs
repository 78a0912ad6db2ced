import { request as plainRequest } from "node:http";
import { request as tlsRequest } from "node:https";

/**
 * One request. With a body it is a POST.
 * @param {string} url
 * @param {import("node:https").RequestOptions & {body?: string | Buffer}} [options]
 * @returns {Promise<{status: number, text: string}>}
 */
export function send(url, { body, ...options } = {}) {
  const posting = body === undefined ? {} : { method: "POST", headers: { "content-type": "application/json" } };
  return new Promise((resolve, reject) => {
    const request = (url.startsWith("https:") ? tlsRequest : plainRequest)(url, { ...posting, ...options }, (reply) => {
      let text = "";
      reply.setEncoding("utf8").on("error", reject);
      reply.on("data", (chunk) => {
        text += chunk;
      });
      reply.on("end", () => resolve({ status: reply.statusCode, text }));
    });
    request.setTimeout(60_000, () => request.destroy(new Error("no answer within a minute")));
    request.on("error", reject).end(body);
  });
}

let reviews = 0;

/**
 * The AdmissionReview that an API server sends when `object` is created. `fields` replace those of its request.
 * @param {{apiVersion: string, kind: string, metadata?: {name?: string, namespace?: string}}} object
 */
export function reviewOf(object, fields = {}) {
  const [version, group = ""] = object.apiVersion.split("/").reverse();
  const request = {
    uid: `review-${++reviews}`,
    kind: { group, version, kind: object.kind },
    resource: { group, version, resource: `${object.kind.toLowerCase().replace(/s$/, "se")}s` },
    name: object.metadata?.name,
    namespace: object.metadata?.namespace,
    operation: "CREATE",
    userInfo: { username: "developer", groups: ["system:authenticated"] },
    object,
    oldObject: null,
    dryRun: false,
    ...fields,
  };
  return { apiVersion: "admission.k8s.io/v1", kind: "AdmissionReview", request };
}

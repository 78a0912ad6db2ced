import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadAll } from "js-yaml";
import { send } from "./client.mjs";
import { freePort, startProgram, waitFor } from "./processes.mjs";

const NAMESPACE = "gatekeeper-system";
/** The kinds that the library's templates look up. */
const SYNCED = [
  ["", "v1", "Service"],
  ["apps", "v1", "Deployment"],
  ["apps", "v1", "StatefulSet"],
  ["networking.k8s.io", "v1", "Ingress"],
  ["policy", "v1", "PodDisruptionBudget"],
  ["storage.k8s.io", "v1", "StorageClass"],
];

/**
 * Gives the cluster what Gatekeeper needs, and has Gatekeeper define the kinds of the constraints.
 * @param {{program: string, manifests: string}} gatekeeper its program, and the path of its deploy/gatekeeper.yaml
 * @param {{folder: string, env: object, create(objects: object[]): Promise<boolean>}} cluster
 * @param {{kind: string}[]} policies
 * @returns a function that starts its webhook with more flags, and gives it once it is ready
 */
export async function installGatekeeper({ program, manifests }, { folder, env, create }, policies) {
  const definitions = loadAll(readFileSync(manifests, "utf8")).filter(({ kind }) =>
    ["Namespace", "CustomResourceDefinition"].includes(kind),
  );
  const spec = { containers: [{ name: "manager", image: "gatekeeper" }] };
  const namespace = { apiVersion: "v1", kind: "Namespace", metadata: { name: NAMESPACE } };
  // Gatekeeper records its state as belonging to its own Pod.
  const pod = { apiVersion: "v1", kind: "Pod", metadata: { name: "gatekeeper", namespace: NAMESPACE }, spec };
  const config = {
    apiVersion: "config.gatekeeper.sh/v1alpha1",
    kind: "Config",
    metadata: { name: "config", namespace: NAMESPACE },
    spec: { sync: { syncOnly: SYNCED.map(([group, version, kind]) => ({ group, version, kind })) } },
  };
  const isTemplate = (/** @type {{kind: string}} */ { kind }) => kind === "ConstraintTemplate";
  await waitFor("Gatekeeper's kinds", () => create([namespace, pod, ...definitions.filter(({ spec }) => spec)]));
  await waitFor("the templates", () => create([config, ...policies.filter(isTemplate)]));

  async function start(/** @type {string[]} */ flags) {
    const [port, health] = [await freePort(), `127.0.0.1:${await freePort()}`];
    const argv = [
      ...[program, "--host=127.0.0.1", `--port=${port}`, `--health-addr=${health}`],
      ...[`--prometheus-port=${await freePort()}`, "--disable-cert-rotation", `--cert-dir=${folder}`],
      ...["--operation=webhook", "--disable-opa-builtin={http.send}", ...flags],
    ];
    const own = { ...process.env, ...env, POD_NAMESPACE: NAMESPACE, POD_NAME: "gatekeeper" };
    const server = startProgram(argv, join(folder, "gatekeeper.log"), { env: own });
    await waitFor("Gatekeeper", async () => (await send(`http://${health}/readyz`)).status === 200, 600).catch(
      (error) => {
        throw new Error(`${error.message}:\n${server.log().slice(-2000)}`);
      },
    );
    return { ...server, url: `https://127.0.0.1:${port}/v1/admit` };
  }

  const generator = await start(["--operation=generate", "--default-create-vap-for-templates=false"]);
  await waitFor("the constraints", () => create(policies.filter((policy) => !isTemplate(policy))), 600);
  await generator.stop();
  return start;
}

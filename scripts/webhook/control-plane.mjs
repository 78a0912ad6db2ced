import { execFile } from "node:child_process";
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, makeCertificate, startProgram, waitFor } from "./processes.mjs";

/**
 * Starts etcd and a kube-apiserver on 127.0.0.1, with their files in `folder`. There is no kubelet, so no Pod runs.
 * @param {string | undefined} apiServer the path of kube-apiserver
 * @param {string} folder
 * @param {string[]} [flags] more flags for it
 */
export async function startControlPlane(apiServer, folder, flags = []) {
  if (!apiServer) throw new Error("set KUBE_APISERVER to the path of kube-apiserver, which .ci/kube-apiserver prints");
  const at = (/** @type {string} */ name) => join(folder, name);
  const [client, peer, port] = [await freePort(), await freePort(), await freePort()];
  const [etcdUrl, peerUrl] = [client, peer].map((each) => `http://127.0.0.1:${each}`);
  const etcd = startProgram(
    [
      ...["etcd", `--data-dir=${at("etcd")}`, `--listen-client-urls=${etcdUrl}`, `--advertise-client-urls=${etcdUrl}`],
      ...[`--listen-peer-urls=${peerUrl}`, `--initial-advertise-peer-urls=${peerUrl}`],
      `--initial-cluster=default=${peerUrl}`,
    ],
    at("etcd.log"),
  );

  const { cert, key } = makeCertificate(folder, "control-plane");
  const token = randomUUID();
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  writeFileSync(at("accounts.key"), privateKey.export({ type: "pkcs1", format: "pem" }));
  writeFileSync(at("tokens.csv"), `${token},admin,admin,system:masters\n`);
  const argv = [
    ...[apiServer, `--etcd-servers=${etcdUrl}`, `--tls-cert-file=${cert}`, `--tls-private-key-file=${key}`],
    ...[`--secure-port=${port}`, "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1"],
    ...[`--service-account-key-file=${at("accounts.key")}`, `--service-account-signing-key-file=${at("accounts.key")}`],
    ...["--service-account-issuer=https://localhost", `--token-auth-file=${at("tokens.csv")}`],
    ...["--authorization-mode=RBAC", "--allow-privileged", "--disable-admission-plugins=ServiceAccount"],
    ...["--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.0.0.0/24", ...flags],
  ];

  /** Writes a kubeconfig that knows only this server. */
  function kubeconfigFor(/** @type {string} */ name, /** @type {string} */ userToken) {
    const config = {
      apiVersion: "v1",
      kind: "Config",
      "current-context": "test",
      clusters: [{ name: "test", cluster: { server: `https://127.0.0.1:${port}`, "certificate-authority": cert } }],
      users: [{ name, user: { token: userToken } }],
      contexts: [{ name: "test", context: { cluster: "test", user: name } }],
    };
    writeFileSync(at(`${name}.kubeconfig`), JSON.stringify(config));
    return { KUBECONFIG: at(`${name}.kubeconfig`), KUBECACHEDIR: at("kubectl-cache") };
  }
  const env = kubeconfigFor("admin", token);

  /** @returns {Promise<{status: number, stdout: string, stderr: string}>} */
  const kubectl = (/** @type {string[]} */ args, stdin = "") =>
    new Promise((resolve) => {
      const options = { env: { ...process.env, ...env }, maxBuffer: 2 ** 28, timeout: 120_000 };
      const child = execFile("kubectl", args, options, (error, stdout, stderr) =>
        resolve({ status: error ? Number(error.code) || 1 : 0, stdout, stderr }),
      );
      child.stdin.on("error", () => {}).end(stdin);
    });

  let server;
  async function startApiServer() {
    server = startProgram(argv, at("kube-apiserver.log"));
    const isReady = async () => (await kubectl(["get", "--raw=/readyz"])).status === 0;
    await waitFor("kube-apiserver", isReady).catch((error) => {
      throw new Error(`${error.message}:\n${server.log().slice(-2000)}`);
    });
  }
  await startApiServer();
  return {
    env,
    kubectl,
    kubeconfigFor,
    startApiServer,
    stopApiServer: () => server.stop(),
    stop: () => Promise.all([server.stop(), etcd.stop()]),
  };
}

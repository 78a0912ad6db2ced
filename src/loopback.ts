import { lazyDependency } from "./assets.js";

const net = lazyDependency<typeof import("node:net")>("node:net");

/** Whether a host is this machine by its very name. An IPv6 address may have its brackets. */
export function isLoopback(host: string): boolean {
  const address = host.replace(/^\[|(%.*)?\]$/g, "");
  const family = net().isIP(address);
  if (family === 0) return address.toLowerCase() === "localhost";
  const loopback = new (net().BlockList)();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  return loopback.check(address, family === 6 ? "ipv6" : "ipv4");
}

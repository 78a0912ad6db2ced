import { type Builtin, DEFER } from "./builtin.js";
import { onStrings } from "./operands.js";

interface Network {
  bits: 32 | 128;
  first: bigint;
  last: bigint;
}

type Parsed = Network | undefined | typeof DEFER;

function parseAddress(text: string): Parsed {
  if (/^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/.test(text)) {
    const address = BigInt(text.split(".").reduce((total, byte) => total * 256 + Number(byte), 0));
    return { bits: 32, first: address, last: address };
  }
  if (!text.includes(":")) return undefined;
  // Go treats an IPv4 address inside an IPv6 one as IPv4.
  if (/\.|ffff/i.test(text)) return DEFER;
  const [head = [], tail, extra] = text.split("::").map((half) => (half === "" ? [] : half.split(":")));
  const missing = 8 - head.length - (tail?.length ?? 0);
  if (extra !== undefined || (tail === undefined ? missing !== 0 : missing < 1)) return undefined;
  const groups = [...head, ...Array<string>(missing).fill("0"), ...(tail ?? [])];
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  const address = BigInt(`0x${groups.map((group) => group.padStart(4, "0")).join("")}`);
  return { bits: 128, first: address, last: address };
}

function parseCidr(text: string): Parsed {
  const [, addressText, prefix] = /^([^/]+)\/(\d+)$/.exec(text) ?? [];
  const address = addressText === undefined ? undefined : parseAddress(addressText);
  if (address === undefined || address === DEFER) return address;
  if (Number(prefix) > address.bits) return undefined;
  const hostMask = (1n << BigInt(address.bits - Number(prefix))) - 1n;
  return { bits: address.bits, first: address.first & ~hostMask, last: address.first | hostMask };
}

function relate(a: Parsed, b: Parsed, holds: (a: Network, b: Network) => boolean): ReturnType<Builtin> {
  if (a === undefined || b === undefined) return undefined;
  if (a === DEFER || b === DEFER) return DEFER;
  return a.bits === b.bits && holds(a, b);
}

const contains = onStrings((outer, inner) =>
  relate(
    parseCidr(outer),
    inner.includes("/") ? parseCidr(inner) : parseAddress(inner),
    (a, b) => a.first <= b.first && b.last <= a.last,
  ),
);

export const cidr: Record<string, Builtin> = {
  "net.cidr_contains": contains,
  "net.cidr_overlap": contains,
  "net.cidr_intersects": onStrings((left, right) =>
    relate(parseCidr(left), parseCidr(right), (a, b) => a.first <= b.last && b.first <= a.last),
  ),
  "net.cidr_is_valid": ([text]) => {
    const network = typeof text === "string" ? parseCidr(text) : undefined;
    return network === DEFER ? DEFER : network !== undefined;
  },
};

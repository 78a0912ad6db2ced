/** What passes between the host and a Go program. go/abi/message.go describes the format. */

const SHORTEST_ATTACHMENT = 512;

export function encodeMessage(value: unknown): string {
  const isRecord = typeof value === "object" && value !== null && !Array.isArray(value);
  const long = isRecord ? Object.entries(value).filter(isAttachment) : [];
  if (long.length === 0) return JSON.stringify(value ?? null);
  const lighter = { ...(value as object), ...Object.fromEntries(long.map(([name]) => [name, undefined])) };
  const attachments = long.map(([name, text]) => `${name} ${Buffer.byteLength(text)}\n${text}`);
  return `${JSON.stringify(lighter)}\n${attachments.join("")}`;
}

function isAttachment(member: [string, unknown]): member is [string, string] {
  return typeof member[1] === "string" && member[1].length >= SHORTEST_ATTACHMENT && /^\w+$/.test(member[0]);
}

/** The attachments of a reply belong to its result. */
export function decodeReply<Reply>(message: Buffer): Reply {
  const endOfLine = (start: number): number => {
    const end = message.indexOf("\n", start);
    return end < 0 ? message.length : end;
  };
  let at = endOfLine(0) + 1;
  const reply = JSON.parse(message.toString("utf8", 0, at));
  while (at < message.length) {
    const start = endOfLine(at) + 1;
    const [name, size] = message.toString("utf8", at, start - 1).split(" ") as [string, string];
    at = start + Number(size);
    reply.result[name] = message.toString("utf8", start, at);
  }
  return reply;
}

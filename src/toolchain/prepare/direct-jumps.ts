import { Op, skipOperands } from "../instructions.js";
import { encodeNumber, Reader } from "../wasm-binary.js";

/** A block, loop or `if` that has begun. `depth` counts those around it. */
interface Label {
  depth: number;
  /** Where its opcode lies in the output. */
  at: number;
}

interface JumpTable {
  loop: Label | undefined;
  /** By the number that a jump stores. The last one takes all larger numbers. */
  targets: Label[];
}

/** Go keeps the number of the jump's target in a function's first local. */
const TARGET_LOCAL = 0;

/**
 * Go must be able to resume a function anywhere. So a function is a loop around a table of jumps, and every jump in
 * it stores its target's number and goes back to that table. Here a forward jump goes straight to its target, and
 * a plain call passes the table by.
 */
export function withDirectJumps(body: Uint8Array): Uint8Array {
  const reader = new Reader(body);
  reader.list((locals) => [locals.number(), locals.byte()]);
  const output = [...body.subarray(0, reader.at)];
  const open: Label[] = [];
  const labelAt = (distance: number): Label => open[open.length - 1 - distance] as Label;
  let table: JumpTable | undefined;
  let jumpsBack = false;

  /** Reads a jump through the table, if one comes next and its target lies ahead. Gives the distance to its label. */
  const forwardJump = (ahead: Reader, nesting: number): number | undefined => {
    if (!table || ahead.byte() !== Op.i32Const) return undefined;
    const target = table.targets[ahead.number()] ?? (table.targets.at(-1) as Label);
    if (ahead.byte() !== Op.localSet || ahead.number() !== TARGET_LOCAL || ahead.byte() !== Op.br) return undefined;
    const isThroughTable = labelAt(ahead.number() - nesting) === table.loop;
    return isThroughTable && open[target.depth] === target ? open.length - 1 - target.depth : undefined;
  };

  while (!reader.done) {
    const start = reader.at;
    const opcode = reader.byte();
    if (opcode === Op.i32Const || opcode === Op.if) {
      const ahead = new Reader(body, opcode === Op.if ? start + 2 : start);
      const distance = forwardJump(ahead, opcode === Op.if ? 1 : 0);
      if (distance !== undefined && (opcode !== Op.if || ahead.byte() === Op.end)) {
        output.push(opcode === Op.if ? Op.brIf : Op.br, ...encodeNumber(distance));
        reader.at = ahead.at;
        continue;
      }
    }
    if (!table && opcode === Op.localGet && body[start + 1] === TARGET_LOCAL && body[start + 2] === Op.brTable) {
      const ahead = new Reader(body, start + 3);
      const targets = [...ahead.list(() => ahead.number()), ahead.number()].map(labelAt);
      table = { loop: open.find(({ at }) => output[at] === Op.loop), targets };
      if (targets[0] === labelAt(0)) output.push(Op.localGet, TARGET_LOCAL, Op.i32Eqz, Op.brIf, 0);
    }
    if (opcode === Op.block || opcode === Op.loop || opcode === Op.if)
      open.push({ depth: open.length, at: output.length });
    else if (opcode === Op.end) open.pop();
    else if (opcode === Op.br || opcode === Op.brIf)
      jumpsBack ||= labelAt(new Reader(body, reader.at).number()) === table?.loop;
    skipOperands(reader, opcode);
    if (opcode !== Op.nop) for (let at = start; at < reader.at; at++) output.push(body[at] as number);
  }
  if (table?.loop && !jumpsBack) output[table.loop.at] = Op.block;
  return Uint8Array.from(output);
}

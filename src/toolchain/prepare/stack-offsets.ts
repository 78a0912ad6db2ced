import { isLoad, isStore, Op, skipOperands } from "../instructions.js";
import { encodeNumber, Reader } from "../wasm-binary.js";

/** Go keeps its stack pointer in a function's second local. */
const STACK_POINTER = 1;

/**
 * Go reaches a value on its stack by widening the pointer, adding to it and narrowing it again, which is a sixth of
 * all its instructions. This moves the sum into the offset of the load or store that uses it.
 */
export function withStackOffsets(body: Uint8Array): Uint8Array {
  const reader = new Reader(body);
  reader.list((locals) => [locals.number(), locals.byte()]);
  const output = [...body.subarray(0, reader.at)];
  /** What to add to the offset of the instruction at each position. */
  const offsets = new Map<number, number>();
  while (!reader.done) {
    const start = reader.at;
    const opcode = reader.byte();
    const offset = offsets.get(start);
    if (offset !== undefined) {
      const alignment = reader.byte();
      output.push(opcode, alignment, ...encodeNumber(reader.number() + offset));
      continue;
    }
    skipOperands(reader, opcode);
    for (let at = start; at < reader.at; at++) output.push(body[at] as number);
    if (opcode !== Op.localGet || body[start + 1] !== STACK_POINTER || body[reader.at] !== Op.i64ExtendUnsigned)
      continue;
    const ahead = new Reader(body, reader.at + 1);
    const added = addedConstant(ahead);
    const end = ahead.at;
    const user = added === undefined ? undefined : userOfAddress(ahead);
    if (added === undefined || user === undefined) continue;
    offsets.set(user, added);
    reader.at = end;
  }
  return Uint8Array.from(output);
}

function addedConstant(ahead: Reader): number | undefined {
  if (ahead.byte() !== Op.i64Const) return undefined;
  const constant = ahead.number();
  const isNegative = ((ahead.bytes[ahead.at - 1] as number) & 64) !== 0;
  return !isNegative && ahead.byte() === Op.i64Add && ahead.byte() === Op.i32Wrap ? constant : undefined;
}

/** The position of the load or store that takes the address on top of the stack, if only plain values come between. */
function userOfAddress(ahead: Reader): number | undefined {
  for (let above = 0; ; ) {
    const at = ahead.at;
    const opcode = ahead.byte();
    if ((isLoad(opcode) && above === 0) || (isStore(opcode) && above === 1)) return at;
    const keepsHeight = isLoad(opcode) || opcode === Op.i32Wrap || opcode === Op.i64ExtendUnsigned;
    if (opcode === Op.localGet || opcode === Op.i32Const || opcode === Op.i64Const) above++;
    else if (opcode === Op.i64Add && above > 1) above--;
    else if (!keepsHeight || above === 0) return undefined;
    skipOperands(ahead, opcode);
  }
}

import type { Reader } from "./wasm-binary.js";

export const Op = {
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  call: 0x10,
  callIndirect: 0x11,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i64Add: 0x7c,
  i32Wrap: 0xa7,
  i64ExtendUnsigned: 0xad,
  prefixed: 0xfc,
} as const;

/** These two follow `Op.prefixed`. The others that do so here are conversions, which have no operand. */
const [MEMORY_COPY, MEMORY_FILL] = [10, 11];

export function isLoad(opcode: number): boolean {
  return opcode >= 0x28 && opcode <= 0x35;
}

export function isStore(opcode: number): boolean {
  return opcode >= 0x36 && opcode <= 0x3e;
}

/** Moves past what follows an opcode. It knows the instructions that Go's compiler and our runtime use. */
export function skipOperands(reader: Reader, opcode: number): void {
  if (opcode === Op.f32Const || opcode === Op.f64Const) reader.at += opcode === Op.f32Const ? 4 : 8;
  else for (let count = numbersAfter(reader, opcode); count > 0; count--) reader.number();
}

function numbersAfter(reader: Reader, opcode: number): number {
  if (opcode === Op.brTable) return reader.number() + 1;
  if (opcode === Op.prefixed) {
    const instruction = reader.number();
    return instruction === MEMORY_COPY ? 2 : instruction === MEMORY_FILL ? 1 : 0;
  }
  if (isLoad(opcode) || isStore(opcode) || opcode === Op.callIndirect) return 2;
  const isControl =
    (opcode >= Op.block && opcode <= Op.if) || opcode === Op.br || opcode === Op.brIf || opcode === Op.call;
  const isVariable = opcode >= Op.localGet && opcode <= Op.globalSet;
  const isMemoryOrInteger = opcode >= 0x3f && opcode <= Op.i64Const;
  return isControl || isVariable || isMemoryOrInteger ? 1 : 0;
}

import { Op, skipOperands } from "./instructions.js";
import { encodeNumber, extendList, Kind, Reader, Section, sized, WasmBinary } from "./wasm-binary.js";

const REPLACE = "replace ";

/** Joins our runtime (see runtime/imports.wat) to a module from OPA's compiler. */
export function link(policyBytes: Uint8Array, runtimeBytes: Uint8Array): Buffer<ArrayBuffer> {
  const [policy, runtime] = [new WasmBinary(policyBytes), new WasmBinary(runtimeBytes)];
  const named = policy.functionsByName();
  const firstBody = policy.imports().filter(isFunction).length;
  const types = policy.section(Section.function).list((reader) => reader.number());
  const bodies = policy.section(Section.code).list((reader) => reader.sized());
  const add = (type: number, body: Uint8Array): number => {
    types.push(type);
    return firstBody + bodies.push(body) - 1;
  };
  const exported = runtime
    .section(Section.export)
    .list((reader) => ({ name: reader.name(), kind: reader.byte(), index: reader.number() }));

  // Where each of the runtime's functions, imported or its own, lies in the joined module.
  const placed = runtime
    .imports()
    .filter(isFunction)
    .map(({ name }) => {
      const index = named.get(name);
      if (index === undefined) throw new Error(`OPA's module has no function ${name}`);
      if (!exported.some((entry) => entry.name === REPLACE + name)) return index;
      return add(types[index - firstBody] as number, bodies[index - firstBody] as Uint8Array);
    });
  const firstOwn = firstBody + bodies.length;
  const ownTypes = runtime.section(Section.function).list((reader) => reader.number());
  placed.push(...ownTypes.map((_, i) => firstOwn + i));

  const firstType = policy.section(Section.type).number();
  const firstGlobal = policy.section(Section.global).number();
  for (const [i, body] of runtime
    .section(Section.code)
    .list((reader) => reader.sized())
    .entries()) {
    add(firstType + (ownTypes[i] as number), relocate(body, placed, firstGlobal));
  }

  const exports: Uint8Array[] = [];
  for (const { name, index } of exported) {
    const own = placed[index] as number;
    if (!name.startsWith(REPLACE)) {
      exports.push(Buffer.concat([sized(Buffer.from(name)), Uint8Array.of(Kind.function), encodeNumber(own)]));
      continue;
    }
    // OPA drops the functions that a policy does not use.
    const replaced = named.get(name.slice(REPLACE.length));
    if (replaced !== undefined) bodies[replaced - firstBody] = bodies[own - firstBody] as Uint8Array;
  }

  const both = (id: number): [number, Uint8Array] => {
    const own = runtime.section(id);
    return [id, extendList(policy.section(id), own.number(), [own.rest()])];
  };
  return policy.rebuild(
    new Map([
      both(Section.type),
      both(Section.global),
      [Section.function, Buffer.concat([types.length, ...types].map(encodeNumber))],
      [Section.export, extendList(policy.section(Section.export), exports.length, exports)],
      [Section.code, Buffer.concat([encodeNumber(bodies.length), ...bodies.map(sized)])],
    ]),
  );
}

function isFunction({ kind }: { kind: number }): boolean {
  return kind === Kind.function;
}

/** Renumbers the functions and globals that a body names. */
function relocate(body: Uint8Array, functions: readonly number[], firstGlobal: number): Uint8Array {
  const reader = new Reader(body);
  reader.list((locals) => [locals.number(), locals.byte()]);
  const parts: Uint8Array[] = [];
  let copied = 0;
  while (!reader.done) {
    const opcode = reader.byte();
    if (opcode === Op.call || opcode === Op.globalGet || opcode === Op.globalSet) {
      parts.push(body.subarray(copied, reader.at));
      const index = reader.number();
      parts.push(encodeNumber(opcode === Op.call ? (functions[index] as number) : firstGlobal + index));
      copied = reader.at;
      continue;
    }
    skipOperands(reader, opcode);
  }
  return Buffer.concat([...parts, body.subarray(copied)]);
}

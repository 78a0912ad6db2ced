/** Just enough of the Wasm binary format to join two modules and to take a snapshot of one. */

export const Section = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  memory: 5,
  global: 6,
  export: 7,
  code: 10,
  data: 11,
} as const;
export const Kind = { function: 0, memory: 2, global: 3 } as const;

export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  byte(): number {
    return this.bytes[this.at++] as number;
  }

  /** An unsigned LEB128 number. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  /** Bytes preceded by their count. */
  sized(): Uint8Array {
    const size = this.number();
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }

  name(): string {
    return Buffer.from(this.sized()).toString();
  }

  list<Item>(read: (reader: Reader) => Item): Item[] {
    return Array.from({ length: this.number() }, () => read(this));
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.at);
  }
}

export interface Import {
  name: string;
  kind: number;
  /** A function's type, or a memory's least number of pages. */
  index: number;
}

export class WasmBinary {
  readonly sections: { id: number; content: Uint8Array }[] = [];

  constructor(private readonly bytes: Uint8Array) {
    for (const reader = new Reader(bytes, 8); !reader.done; ) {
      this.sections.push({ id: reader.byte(), content: reader.sized() });
    }
  }

  section(id: number): Reader {
    return new Reader(this.sections.find((section) => section.id === id)?.content ?? Uint8Array.of(0));
  }

  /** OPA's modules and our runtime import only functions and a memory. */
  imports(): Import[] {
    return this.section(Section.import).list((reader) => {
      reader.sized();
      const [name, kind] = [reader.name(), reader.byte()];
      const hasMaximum = kind === Kind.memory && reader.byte() === 1;
      const index = reader.number();
      if (hasMaximum) reader.number();
      return { name, kind, index };
    });
  }

  functionsByName(): Map<string, number> {
    for (const { id, content } of this.sections) {
      const reader = new Reader(content);
      if (id !== Section.custom || reader.name() !== "name") continue;
      while (!reader.done) {
        const [part, names] = [reader.byte(), new Reader(reader.sized())];
        if (part === 1) return new Map(names.list((entry) => [entry.number(), entry.name()] as const).map(swap));
      }
    }
    return new Map();
  }

  /** The module with some sections changed, and without its custom ones. */
  rebuild(changed: ReadonlyMap<number, Uint8Array>): Buffer<ArrayBuffer> {
    const sections = this.sections
      .filter(({ id }) => id !== Section.custom)
      .flatMap(({ id, content }) => [Uint8Array.of(id), sized(changed.get(id) ?? content)]);
    return Buffer.concat([this.bytes.subarray(0, 8), ...sections]);
  }
}

function swap<A, B>([a, b]: readonly [A, B]): [B, A] {
  return [b, a];
}

export function encodeNumber(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest > 127; rest >>>= 7) bytes.push((rest & 127) | 128);
  return Uint8Array.of(...bytes, rest);
}

/** A signed LEB128 number. */
export function encodeSigned(value: bigint): Uint8Array {
  const low = Number(value & 127n);
  const isLast = value >= -64n && value < 64n;
  return isLast ? Uint8Array.of(low) : Uint8Array.of(low | 128, ...encodeSigned(value >> 7n));
}

export function sized(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([encodeNumber(bytes.length), bytes]);
}

/** A section that lists the items of `first`, and then `count` more. */
export function extendList(first: Reader, count: number, items: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat([encodeNumber(first.number() + count), first.rest(), ...items]);
}

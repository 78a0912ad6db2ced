import type { Path } from "../model/value.js";
import type { HeapReader } from "./heap-reader.js";

/** Finds the path of a value from its address. The input is written depth first, so a member follows its parent. */
export class InputPaths {
  /** For each collection, its members that have addresses of their own, in the order of those addresses. */
  readonly #members = new Map<number, [key: number, member: number][]>();
  readonly #paths = new Map<number, Path>();

  constructor(
    private readonly reader: HeapReader,
    private readonly root: number,
    private readonly end: number,
  ) {}

  holds(address: number): boolean {
    return address >>> 0 >= this.root && address >>> 0 < this.end;
  }

  /** Whether the policy made the value, which is then no constant and no part of the input or data. */
  isMade(address: number): boolean {
    return address >>> 0 >= this.end;
  }

  pathOf(address: number): Path {
    let path = this.#paths.get(address);
    if (path !== undefined) return path;
    path = [];
    for (let at = this.root; at !== address; ) {
      const holder = this.#holderIn(at, address);
      if (holder === undefined) break;
      at = holder[1];
      path = this.#paths.get(at) ?? [...path, this.reader.read(holder[0]) as string | number];
      this.#paths.set(at, path);
    }
    return path;
  }

  /** The key and the address of the collection's member that is, or holds, the value at `address`. */
  #holderIn(collection: number, address: number): [number, number] | undefined {
    const members = this.#membersOf(collection);
    let low = 0;
    for (let high = members.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((members[middle] as [number, number])[1] <= address) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? undefined : members[low - 1];
  }

  #membersOf(collection: number): [number, number][] {
    let members = this.#members.get(collection);
    if (members === undefined) {
      members = this.reader.pairs(collection).filter(([, member]) => member > collection);
      this.#members.set(
        collection,
        members.sort((a, b) => a[1] - b[1]),
      );
    }
    return members;
  }
}

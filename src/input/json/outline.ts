import { shippedModule } from "../../assets.js";
import type { Outline } from "../../model/deferred.js";
import { MAX_NESTING } from "../limits.js";

const LARGE = 8 * 1024;
/** A list of many small members is cheaper to parse whole. */
const SMALLEST_MEMBER = 128;
const WINDOW = 64 * 1024;
const PAGE = 65536;
/** The size of a container's or a member's record in outline.wat. */
const RECORD = 12;
/** What the scanner expects once a value has ended. */
const COMMA_OR_CLOSING = 4;

interface Scanner {
  scan(window: number, end: number, shift: number): number;
  expected: WebAssembly.Global;
  container: WebAssembly.Global;
  top: WebAssembly.Global;
}

const scannerModule = shippedModule("json-outline.wasm");

/**
 * Checks the syntax of a whole text without building its values. Undefined for any text that is not JSON, or that
 * `JSON.parse` would not read exactly and within the limits.
 */
export function outlineJson(text: string): Outline | undefined {
  const outline: Outline = new Map();
  const memory = new WebAssembly.Memory({ initial: 16 });
  const noteLarge = (start: number, end: number, first: number, top: number): void => {
    if ((end - start) * RECORD > (top - first) * SMALLEST_MEMBER)
      outline.set(start, new Int32Array(memory.buffer.slice(first >>> 0, top >>> 0)));
  };
  const host = { memory, deepest: MAX_NESTING, large: LARGE, found_large: noteLarge };
  const scanner = new WebAssembly.Instance(scannerModule(), { host }).exports as unknown as Scanner;
  scanner.top.value = (MAX_NESTING + 1) * RECORD;

  for (let [done, size] = [0, WINDOW]; ; ) {
    const isLast = done + size >= text.length;
    // No character beyond Latin-1 is syntax. The space ends a number that ends the text.
    const part = text.slice(done, done + size).replace(/[\u0100-\uffff]/g, "\xff");
    const window = (scanner.top.value >>> 0) + WINDOW;
    const lacking = Math.ceil((window + size + PAGE - memory.buffer.byteLength) / PAGE);
    if (lacking > 0) memory.grow(lacking * 2);
    const bytes = Buffer.from(memory.buffer, window);
    const length = bytes.write(part, "latin1") + (isLast ? 1 : 0);
    bytes.write(isLast ? " \0" : "\0", part.length, "latin1");
    const read = (scanner.scan(window, window + length, done - window) >>> 0) - window;
    if (isLast && read === length)
      return scanner.container.value === 0 && scanner.expected.value === COMMA_OR_CLOSING ? outline : undefined;
    if (isLast && read === 0) return undefined;
    // A token that fills the window needs a larger one. So does a fault, until the window shows that it is one.
    [done, size] = [done + read, read === 0 ? size * 2 : WINDOW];
  }
}

/** Source text that remembers how it was put together, so that a failing program can be made smaller. */
export type Text = string | Joined;

interface Joined {
  parts: Text[];
  /** Goes between the parts, any of which may then be left out. */
  separator?: string;
  /** Simpler texts that can stand in the same place. */
  substitutes?: Text[];
}

export function text(strings: TemplateStringsArray, ...inserted: Text[]): Text {
  return { parts: strings.flatMap((string, i) => [string, inserted[i] ?? ""]) };
}

export function list(parts: Text[], separator: string): Text {
  return { parts, separator };
}

export function orSimply(whole: Text, ...substitutes: Text[]): Text {
  return { parts: [whole], substitutes };
}

export function render(whole: Text): string {
  return typeof whole === "string" ? whole : whole.parts.map(render).join(whole.separator ?? "");
}

/** Every text that is one step simpler, with the largest steps first. */
export function* simplifications(whole: Text): Generator<Text> {
  if (typeof whole === "string") return;
  yield* whole.substitutes ?? [];
  const { parts } = whole;
  if (whole.separator !== undefined) {
    for (let i = parts.length - 1; i >= 0; i--) yield { ...whole, parts: parts.toSpliced(i, 1) };
  }
  for (const [i, part] of parts.entries()) {
    for (const simpler of simplifications(part)) yield { ...whole, parts: parts.with(i, simpler) };
  }
}

/** Takes steps for as long as the text keeps a property. */
export function shrink(start: Text, keepsProperty: (candidate: Text) => boolean): Text {
  let smallest = start;
  // After a step, the search resumes where it was, since the steps before that have mostly been tried.
  for (let resumeAt = 0, searchedAll = false; !searchedAll; ) {
    let position = 0;
    let next: Text | undefined;
    for (const candidate of simplifications(smallest)) {
      if (position++ < resumeAt || !keepsProperty(candidate)) continue;
      next = candidate;
      break;
    }
    searchedAll = next === undefined && resumeAt === 0;
    resumeAt = next === undefined ? 0 : position - 1;
    smallest = next ?? smallest;
  }
  return smallest;
}

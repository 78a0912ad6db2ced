/** Something in `data` that a body may refer to. */
export interface Target {
  /** The keys after `data`, as Rego terms. */
  path: string[];
  /** How many of those keys must stay as they are, because another could lead back to the rule being written. */
  fixed: number;
  /** How many of those keys name a whole document, which `with` can replace. */
  replaceable: number;
}

export interface Callable {
  name: string;
  arity: number;
}

/** What the rules that have been written so far define. Later rules use only these, so nothing is recursive. */
export interface Definitions {
  targets: Target[];
  functions: Callable[];
}

/** The variables that are bound at some point of a rule. */
export class Scope {
  constructor(
    readonly variables: string[] = [],
    private readonly counter = { next: 0 },
  ) {}

  /** A name that the rule has not used. It is not yet bound. */
  unused(): string {
    return `v${this.counter.next++}`;
  }

  bindNew(): string {
    const name = this.unused();
    this.variables.push(name);
    return name;
  }

  inner(): Scope {
    return new Scope([...this.variables], this.counter);
  }
}

export function referenceTo(path: readonly string[]): string {
  return `data${path.map(selector).join("")}`;
}

export function selector(key: string): string {
  return /^"[a-z]\w*"$/.test(key) ? `.${key.slice(1, -1)}` : `[${key}]`;
}

import type { Document } from "../../model/document.js";
import { type Place, PolicyError } from "../../model/errors.js";
import { pathText } from "../../model/path.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";

/** A part of a Gatekeeper definition, which need not exist. What is wrong with it is thrown with its line. */
export class Field {
  /** `null` counts as absent, as it does for the API server. */
  readonly value: Exclude<Json, null> | undefined;

  constructor(
    readonly document: Document,
    /** Where the definition starts in the document. */
    private readonly root: Path = [],
    private readonly path: Path = [],
  ) {
    this.value = valueAt(document.value, [...root, ...path]) ?? undefined;
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get name(): string {
    return pathText(this.path) || "the document";
  }

  at(...steps: Path): Field {
    return new Field(this.document, this.root, [...this.path, ...steps]);
  }

  place(): Place {
    return { file: this.document.file, ...this.document.locate([...this.root, ...this.path]) };
  }

  fail(reason: string): never {
    throw new PolicyError(reason, this.place());
  }

  text(): string | undefined {
    const { value } = this;
    if (value === undefined || typeof value === "string") return value;
    return this.fail(`${this.name} must be a string${typeof value === "object" ? "" : "; put it in quotes"}`);
  }

  requiredText(): string {
    return this.text() || this.fail(`${this.name} is missing`);
  }

  oneOf<Word extends string>(words: readonly Word[]): Word | undefined {
    const text = this.text();
    if (text === undefined || words.includes(text as Word)) return text as Word | undefined;
    return this.fail(`${this.name} is ${JSON.stringify(text)}; it must be one of ${words.join(", ")}`);
  }

  flag(): boolean | undefined {
    const { value } = this;
    return value === undefined || typeof value === "boolean" ? value : this.fail(`${this.name} must be true or false`);
  }

  items(): Field[] {
    const { value = [] } = this;
    return Array.isArray(value) ? value.map((_, i) => this.at(i)) : this.fail(`${this.name} must be a list`);
  }

  texts(): string[] {
    return this.items().map((item) => item.text() ?? item.fail(`${item.name} is empty`));
  }

  keys(): string[] {
    const { value = {} } = this;
    return isObject(value) ? Object.keys(value) : this.fail(`${this.name} must be a mapping`);
  }

  /** Refuses other keys, since a misspelt one would be passed over in silence. */
  allowOnly(known: readonly string[]): this {
    const unknown = this.keys().find((key) => !known.includes(key));
    if (unknown === undefined) return this;
    const fix = known.length > 0 ? `the fields are ${known.join(", ")}` : `${this.name} takes no fields`;
    return this.at(unknown).fail(`${this.at(unknown).name} is not a known field; ${fix}`);
  }
}
